#pragma once

#include "ui/panels/parts/commands.h"
#include "ui/panels/parts/prompts.h"

namespace veloscope {

/// Opening, saving and closing, with the questions that keep work from being lost.
class FileMenu {
public:
    FileMenu(Commands& commands, QMenu* menu);

    void open(const Paths& paths);
    void openRecent(const QStringList& files);
    void openExample(const std::string& name);
    /// Tables alone are attached to the open project; anything else is opened.
    void drop(const Paths& paths);
    /// Runs `then` once the work is saved or the user has given it up.
    void whenWorkIsSafe(const std::function<void()>& then);

private:
    void addOpenCommands(QMenu* menu);
    void save(const std::function<void()>& then);
    void saveAs(const std::function<void()>& then);
    void askAboutChanges(const SaveRequest& agreed);
    void askAboutLosses(const SaveRequest& agreed);

    Commands& commands_;
    Workbench& bench_;
    Document& document_;
};

/// "a.loom and 3 more".
QString recentTitle(const QStringList& files);

} // namespace veloscope
