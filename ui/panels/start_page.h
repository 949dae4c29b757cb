#pragma once

#include "ui/panels/menus/file_menu.h"

class QVBoxLayout;

namespace veloscope {

/// What is shown while no project is open: a place to drop files, the examples and the recent files.
class StartPage : public QWidget {
public:
    StartPage(Commands& commands, FileMenu& files);

protected:
    void showEvent(QShowEvent* event) override;

private:
    FileMenu& files_;
    QVBoxLayout* recent_;
};

} // namespace veloscope
