#include "ui/model/workbench.h"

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

} // namespace

Workbench::Workbench() {
    connect(&document, &Document::changed, this, &Workbench::changed);
    connect(&opener, &Opener::changed, this, &Workbench::changed);
    connect(&advisor, &Advisor::changed, this, &Workbench::changed);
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

void Workbench::save(const std::filesystem::path& file, const std::function<void()>& then) {
    if (!document.analysis().complete()) {
        emit failed("The project can be saved once its analysis is complete.");
        return;
    }
    Revision revision = document.revision();
    if (document.isOutdated()) {
        // The file gets the results with the settings that made them, so the newer settings stay unsaved.
        revision.edit = -1;
    }
    write(
        file,
        [file, project = document.project()](const Progress& progress) { saveProject(project, file, {}, progress); },
        [this, file, revision, then] {
            rememberRecent({fromPath(file)});
            document.markSaved(file, revision);
            if (then) {
                then();
            }
        });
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
    return std::ranges::any_of(allOf(document.inputs()), [&](const std::filesystem::path& input) {
        std::error_code missing;
        return std::filesystem::equivalent(input, file, missing);
    });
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
