#pragma once

#include "ui/model/workbench.h"

#include <QMainWindow>

#include <memory>

namespace veloscope {

class Banner;
class Commands;
class FileMenu;

/// Holds the model, the menus and the three pages: start, import and the open project.
class MainWindow : public QMainWindow {
public:
    MainWindow();
    ~MainWindow() override;

    [[nodiscard]] Workbench& bench() { return bench_; }

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void buildPages();
    void connectBanner();

    Workbench bench_;
    std::unique_ptr<Commands> commands_;
    std::unique_ptr<FileMenu> files_;
    Banner* banner_;
    bool mayClose_ = false;
    bool closeWhenWritten_ = false;
};

} // namespace veloscope
