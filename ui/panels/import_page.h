#pragma once

#include "ui/panels/parts/commands.h"

class QFormLayout;
class QScrollArea;

namespace veloscope {

/// Shows what was found in the files, where something was guessed, and lets the user correct it.
class ImportPage : public QWidget {
public:
    explicit ImportPage(Commands& commands);

private:
    void rebuild(const Loaded& loaded);
    QWidget* samplesCard(const Loaded& loaded);
    QWidget* annotationCard(const AnnotationReport& report, const ImportOptions& options);
    void addCountOptions(QFormLayout* form, const Loaded& loaded);
    /// A drop-down list whose choice reads the files again.
    QWidget* chooser(const QStringList& choices, int current, const std::function<void(ImportOptions&, int)>& set);
    /// A check box that does the same.
    QWidget* switcher(const QString& text, const char* name, const ImportOptions& options,
                      bool ImportOptions::* member);
    void reread(const std::function<void(ImportOptions&)>& change);

    Opener& opener_;
    QScrollArea* area_;
    std::weak_ptr<const Dataset> shown_;
};

} // namespace veloscope
