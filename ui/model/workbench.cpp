#include "ui/model/workbench.h"

#include "core/io/anndata/entries.h"
#include "core/project/project_file.h"
#include "ui/model/content/text.h"
#include "ui/model/files/recent_files.h"

#include <algorithm>

namespace veloscope {
namespace {

std::vector<std::filesystem::path> allOf(const ImportFiles& files) {
    std::vector<std::filesystem::path> paths = files.counts;
    paths.insert(paths.end(), files.annotations.begin(), files.annotations.end());
    return paths;
}

struct NoConsent : std::exception {};

bool isSameFile(const std::filesystem::path& a, const std::filesystem::path& b) {
    std::error_code missing;
    return std::filesystem::equivalent(a, b, missing);
}

/// Whether the file is neither as the project read it nor as this window last wrote it.
bool hasChanged(const Project& project, const std::filesystem::path& file,
                const std::map<std::filesystem::path, FileStamp>& written) {
    const std::optional<FileStamp> now = stampOf(file);
    const auto latest = written.find(file);
    return (latest == written.end() || latest->second != now) &&
           std::ranges::none_of(sourcesOf(project), [&](const SourceFile& source) {
               return isSameFile(source.path, file) && source.stamp == now;
           });
}

} // namespace

Workbench::Workbench() {
    connect(&document, &Document::changed, this, &Workbench::changed);
    connect(&opener, &Opener::changed, this, &Workbench::changed);
    connect(&advisor, &Advisor::changed, this, &Workbench::changed);
    connect(&explorer, &Explorer::changed, this, &Workbench::changed);
    connect(&explorer, &Explorer::failed, this, &Workbench::failed);
    for (const Runner* runner : runners()) {
        connect(runner, &Runner::busyChanged, this, &Workbench::changed);
        connect(runner, &Runner::progressed, this, &Workbench::progressed);
    }
    connect(&document, &Document::failed, this, &Workbench::failed);
    connect(&opener, &Opener::failed, this, &Workbench::failed);
    connect(&feed, &ContentFeed::failed, this, &Workbench::failed);
    connect(&advisor, &Advisor::failed, this, &Workbench::failed);
    connect(&recovery, &Recovery::failed, this, &Workbench::failed);
    connect(&advisor, &Advisor::told, this, &Workbench::told);
    connect(&document, &Document::established, this, &Workbench::rememberSource);
}

void Workbench::rememberSource() const {
    const Source& source = document.source();
    QStringList files;
    if (!source.project.empty()) {
        files.push_back(fromPath(source.project));
    } else if (source.example.empty()) {
        for (const std::filesystem::path& path : allOf(source.files)) {
            files.push_back(fromPath(path));
        }
    }
    if (!files.isEmpty()) {
        rememberRecent(files);
    }
}

void Workbench::save(const SaveRequest& request) {
    if (!document.analysis().complete()) {
        emit failed("The project can be saved once its analysis is complete.");
        return;
    }
    Revision revision = document.revision();
    if (document.isOutdated()) {
        // The file gets the results with the settings that made them, so the newer settings stay unsaved.
        revision.edit = -1;
    }
    writer_.enqueue(
        [this, request, revision, project = document.project(),
         own = document.source().project](const Progress& progress, const Runner::Post&) -> Runner::Reply {
            progress.report("writing", 0);
            SaveRequest agreed = request;
            if (!request.overwritesChanges && isSameFile(request.file, own) && hasChanged(project, own, writtenHere_)) {
                agreed.overwritesChanges = true;
                return [this, agreed] { emit changedOnDisk(agreed); };
            }
            const auto requireConsent = [&](const std::vector<std::string>& losses) {
                if (!std::ranges::all_of(losses, [&](const auto& loss) {
                        return std::ranges::count(request.acceptedLosses, loss) > 0;
                    })) {
                    agreed.acceptedLosses = losses;
                    throw NoConsent();
                }
            };
            try {
                saveProject(project, request.file, {.onLosses = requireConsent}, progress);
            } catch (const NoConsent&) {
                return [this, agreed] { emit wouldLose(agreed); };
            }
            const SourceFile saved = savedSource(project, request.file);
            writtenHere_[saved.path] = saved.stamp;
            return [this, saved, revision, then = request.then] {
                emit confirmed("Saved " + fromPath(saved.path.filename()));
                rememberRecent({fromPath(saved.path)});
                document.markSaved(saved, revision);
                if (then) {
                    then();
                }
            };
        },
        [this](const QString& message) { emit failed(message); });
}

void Workbench::write(const std::filesystem::path& file, const std::function<void(const Progress&)>& job,
                      const std::function<void()>& then) {
    writer_.enqueue(
        [this, file, job, then](const Progress& progress, const Runner::Post&) -> Runner::Reply {
            progress.report("writing", 0);
            job(progress);
            return [this, file, then] {
                emit confirmed("Saved " + fromPath(file.filename()));
                if (then) {
                    then();
                }
            };
        },
        [this](const QString& message) { emit failed(message); });
}

bool Workbench::isInput(const std::filesystem::path& file) const {
    return std::ranges::any_of(allOf(document.inputs()),
                               [&](const std::filesystem::path& input) { return isSameFile(input, file); });
}

/// Foremost first.
std::vector<Runner*> Workbench::runners() {
    return {&opener.runner(), &document.runner(), &writer_, &advisor.runner(), &feed.runner()};
}

const Runner* Workbench::foremost() {
    const std::vector<Runner*> all = runners();
    const auto found = std::ranges::find_if(all, &Runner::busy);
    return found == all.end() ? nullptr : *found;
}

bool Workbench::canCancel() { return foremost() != nullptr && foremost() != &feed.runner(); }

void Workbench::cancel() {
    if (opener.runner().busy()) {
        opener.cancel();
    } else if (document.runner().busy()) {
        document.cancel();
    } else if (writer_.busy()) {
        writer_.cancel();
    } else {
        advisor.runner().cancel();
    }
}

bool Workbench::isIdle() { return foremost() == nullptr && !recovery.runner().busy(); }

} // namespace veloscope
