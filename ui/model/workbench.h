#pragma once

#include "ui/model/feeds/advisor.h"
#include "ui/model/feeds/content_feed.h"
#include "ui/model/feeds/explorer.h"
#include "ui/model/files/recovery.h"

#include <map>

namespace veloscope {

/// A save, and what the user has agreed to so far.
struct SaveRequest {
    std::filesystem::path file;
    std::function<void()> then{}; ///< runs once the file is whole
    bool overwritesChanges = false;
    std::vector<std::string> acceptedLosses{};
};

/// All of the model that one window needs, with its signals gathered.
class Workbench : public QObject {
    Q_OBJECT
public:
    Workbench();

    Document document;
    Opener opener{document};
    ContentFeed feed{document};
    Advisor advisor{document};
    Explorer explorer{document, advisor.runner()};
    Recovery recovery{document, opener};

    /// Where that would lose something, it writes nothing and asks through changedOnDisk() or wouldLose().
    void save(const SaveRequest& request);
    void save(const std::filesystem::path& file, const std::function<void()>& then = {}) {
        save(SaveRequest{file, then});
    }
    /// Has `job` write the file on a worker, after those asked for earlier.
    void write(const std::filesystem::path& file, const std::function<void(const Progress&)>& job,
               const std::function<void()>& then = {});
    [[nodiscard]] bool isWriting() const { return writer_.busy(); }
    [[nodiscard]] bool isInput(const std::filesystem::path& file) const;

    /// The runner whose progress is shown and which cancel() stops, or null.
    [[nodiscard]] const Runner* foremost();
    [[nodiscard]] bool canCancel();
    void cancel();
    /// No work is under way.
    [[nodiscard]] bool isIdle();

signals:
    /// Anything that the window shows may have changed.
    void changed();
    void progressed();
    void failed(const QString& message);
    /// An answer that the user should read.
    void told(const QString& message);
    /// A passing word that something is done.
    void confirmed(const QString& message);
    /// Another program has written the project's file. Saving `agreed` overwrites it.
    void changedOnDisk(const veloscope::SaveRequest& agreed);
    /// Saving `agreed` goes ahead without its `acceptedLosses`.
    void wouldLose(const veloscope::SaveRequest& agreed);

private:
    std::vector<Runner*> runners();
    void rememberSource() const;

    /// For the writer's thread alone. A save may be queued before the document has learnt of the one before.
    std::map<std::filesystem::path, FileStamp> writtenHere_;
    Runner writer_;
};

} // namespace veloscope
