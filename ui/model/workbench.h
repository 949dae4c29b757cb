#pragma once

#include "ui/model/feeds/advisor.h"
#include "ui/model/feeds/content_feed.h"
#include "ui/model/files/recovery.h"

namespace veloscope {

/// All of the model that one window needs, with its signals gathered.
class Workbench : public QObject {
    Q_OBJECT
public:
    Workbench();

    Document document;
    Opener opener{document};
    ContentFeed feed{document};
    Advisor advisor{document};
    Recovery recovery{document, opener};

    /// `then` runs once the file is whole.
    void save(const std::filesystem::path& file, const std::function<void()>& then = {});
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

private:
    std::vector<Runner*> runners();
    void rememberSource() const;

    Runner writer_;
};

} // namespace veloscope
