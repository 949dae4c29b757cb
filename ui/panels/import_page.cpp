#include "ui/panels/import_page.h"

#include "core/io/files/code_pages.h"
#include "ui/panels/parts/widgets.h"

#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QRegularExpression>
#include <QSpinBox>

namespace veloscope {
namespace {

constexpr int importPageWidth = 940;

// In the order of the enumerators.
QStringList scaleWords() { return {"as detected", "raw counts", "normalised", "logged"}; }
QStringList ambiguousWords() {
    return {"as is usual for the format", "dropped", "added to spliced (whole cells)", "added to unspliced (nuclei)"};
}

/// The page has a control for each choice, so the command line's flags would only distract.
QString withoutFlags(const std::string& sentences) {
    static const QRegularExpression flag(R"( \((see |leave out )?--[a-z -]+\))");
    return toQt(sentences).remove(flag);
}

QVBoxLayout* cardLayout(QFrame* card, const QString& title) {
    return stackIn(card, {16, 12, 16, 14}, 9, {plainLabel(title, "heading")});
}

QGridLayout* tableLayout(const QStringList& headings) {
    auto* grid = new QGridLayout;
    grid->setHorizontalSpacing(22);
    grid->setVerticalSpacing(5);
    for (int column = 0; column < headings.size(); ++column) {
        grid->addWidget(lineLabel(headings[column], "muted"), 0, column);
    }
    grid->setColumnStretch(static_cast<int>(headings.size()) - 1, 1);
    return grid;
}

QString scaleVerdict(const SampleReport& sample) {
    if (sample.asStored) {
        return "as stored";
    }
    const QString spliced = scaleWords()[static_cast<int>(sample.splicedScale)];
    const QString unspliced = scaleWords()[static_cast<int>(sample.unsplicedScale)];
    return spliced == unspliced ? spliced : spliced + " / " + unspliced;
}

} // namespace

ImportPage::ImportPage(Commands& commands) : opener_(commands.bench.opener), area_(scrolling(new QWidget)) {
    area_->setAlignment(Qt::AlignHCenter);
    QPushButton* accept = pushButton("Continue", [this] { opener_.accept(); }, "primary");
    accept->setObjectName("accept-import");
    accept->setShortcut(Qt::Key_Return);
    QPushButton* cancel = pushButton("Cancel", [this] { opener_.cancel(); });
    cancel->setShortcut(Qt::Key_Escape);
    QFrame* footer = styledFrame("footer");
    footer->setLayout(rowOf({nullptr, cancel, accept, nullptr}));
    stackIn(this, {}, 0, {{area_, 1}, footer});

    commands.follow(this, [this, accept] {
        const bool reading = opener_.runner().busy();
        accept->setEnabled(!reading);
        area_->setEnabled(!reading);
        if (reading) {
            // If this reading fails, the choices must go back to those of the last that worked.
            shown_.reset();
        } else if (const Loaded* loaded = opener_.undecided();
                   loaded && loaded->project.analysis.input != shown_.lock()) {
            shown_ = loaded->project.analysis.input;
            rebuild(*loaded);
        }
    });
}

void ImportPage::rebuild(const Loaded& loaded) {
    auto* page = new QWidget;
    page->setMaximumWidth(importPageWidth);
    auto* layout = stackIn(page, {12, 18, 12, 12}, 10,
                           {lineLabel("Check what was found", "title"),
                            plainLabel("Something had to be guessed. If all of this looks right, continue.", "muted")});
    for (const std::string& warning : loaded.report.warnings) {
        QHBoxLayout* row = rowOf({new IconView(18, themedIcon("warning", Tone::Warning))});
        row->addWidget(plainLabel(withoutFlags(warning)), 1);
        layout->addLayout(row);
    }
    if (loaded.report.unlistedCells > 0) {
        const QString text = QString("Analyse only the cells that the attached files list, without the other %1")
                                 .arg(formatCount(loaded.report.unlistedCells));
        layout->addWidget(switcher(text, "keep-listed", loaded.source.options, &ImportOptions::keepListed));
    }
    if (!loaded.report.samples.empty()) {
        layout->addWidget(samplesCard(loaded));
    }
    for (const AnnotationReport& report : loaded.report.annotations) {
        layout->addWidget(annotationCard(report, loaded.source.options));
    }
    layout->addStretch();
    area_->takeWidget()->deleteLater();
    area_->setWidget(page);
}

QWidget* ImportPage::samplesCard(const Loaded& loaded) {
    QFrame* card = styledFrame("card");
    QVBoxLayout* layout = cardLayout(card, "Counts");
    QGridLayout* grid = tableLayout({"Sample", "Format", "Cells", "Genes", "Unspliced", "Values", "Ambiguous counts"});
    for (int row = 1; const SampleReport& sample : loaded.report.samples) {
        const QString dropped = sample.droppedBarcodes > 0
                                    ? '\n' + counted(sample.droppedBarcodes, "barcode") +
                                          QString(" under %1 dropped").arg(std::max(1, sample.barcodeThreshold))
                                    : QString();
        const QStringList fields{toQt(sample.name).left(40),
                                 toQt(sample.format),
                                 formatCount(sample.cells) + dropped,
                                 formatCount(sample.genes),
                                 sample.unsplicedShare > 0 ? QString("%1%").arg(100 * sample.unsplicedShare, 0, 'f', 0)
                                                           : "none",
                                 scaleVerdict(sample),
                                 sample.hasAmbiguous ? ambiguousWords()[static_cast<int>(sample.ambiguous)] : "none"};
        for (int column = 0; column < fields.size(); ++column) {
            grid->addWidget(lineLabel(fields[column]), row, column);
        }
        ++row;
    }
    layout->addLayout(grid);
    layout->addWidget(
        plainLabel("In whole cells 10 to 25% of counts are usually unspliced; in nuclei far more.", "small"));
    // Counts that are already open are not read again for a table.
    if (loaded.origin != Origin::Annotated) {
        auto* form = new QFormLayout;
        form->setFieldGrowthPolicy(QFormLayout::FieldsStayAtSizeHint);
        addCountOptions(form, loaded);
        layout->addLayout(form);
    }
    return card;
}

void ImportPage::addCountOptions(QFormLayout* form, const Loaded& loaded) {
    const ImportOptions& options = loaded.source.options;
    form->addRow("The values are", chooser(scaleWords(), static_cast<int>(options.scale),
                                           [](ImportOptions& o, int i) { o.scale = static_cast<LayerScale>(i); }));
    if (std::ranges::any_of(loaded.report.samples, &SampleReport::hasAmbiguous)) {
        form->addRow("Ambiguous counts are",
                     chooser(ambiguousWords(), static_cast<int>(options.ambiguous),
                             [](ImportOptions& o, int i) { o.ambiguous = static_cast<AmbiguousCounts>(i); }));
    }
    if (loaded.report.orientationGuessed || options.matrixRows != MatrixRows::Detect) {
        form->addRow("The rows of the matrices are",
                     chooser({"as guessed", "cells", "genes"}, static_cast<int>(options.matrixRows),
                             [](ImportOptions& o, int i) { o.matrixRows = static_cast<MatrixRows>(i); }));
    }
    if (loaded.report.mayBeSwapped || options.swapLayers) {
        form->addRow(
            switcher("Swap the spliced and unspliced layers", "swap-layers", options, &ImportOptions::swapLayers));
    }
    auto* least = new QSpinBox;
    least->setRange(-1, 1000000);
    least->setSpecialValueText("chosen from the file");
    least->setValue(options.minBarcodeCounts);
    ignoreWheel(least);
    connect(least, &QSpinBox::editingFinished, this, [this, least, before = options.minBarcodeCounts] {
        if (least->value() != before) {
            reread([least](ImportOptions& o) { o.minBarcodeCounts = least->value(); });
        }
    });
    form->addRow("Counts that a barcode needs", least);

    const auto addNames = [&](const QString& label, const std::vector<std::string>& columns,
                              std::string ImportOptions::* member) {
        if (!columns.empty()) {
            const QStringList choices = QStringList("the file's index") + toQtList(columns);
            form->addRow(label, chooser(choices, static_cast<int>(choices.indexOf(toQt(options.*member))),
                                        [columns, member](ImportOptions& o, int i) {
                                            o.*member = i == 0 ? std::string() : columns[i - 1];
                                        }));
        }
    };
    addNames("Cell names are in", loaded.report.cellNameCandidates, &ImportOptions::cellNameColumn);
    addNames("Gene names are in", loaded.report.geneNameCandidates, &ImportOptions::geneNameColumn);
}

QWidget* ImportPage::annotationCard(const AnnotationReport& report, const ImportOptions& options) {
    QFrame* card = styledFrame("card");
    const QString added = report.added.empty() ? "nothing yet" : toQtList(report.added).join(", ");
    QVBoxLayout* layout = cardLayout(card, toQt(report.file) + " adds " + added);
    if (report.awaitsJoinByOrder || options.joinByOrder) {
        layout->addWidget(switcher("A table without cell names has its rows in the order of the cells", "join-by-order",
                                   options, &ImportOptions::joinByOrder));
    }
    if (!report.codePage.empty()) {
        QStringList choices{"as guessed"};
        int current = 0;
        for (const CodePage& page : usualCodePages) {
            current = page.name == options.encoding ? static_cast<int>(choices.size()) : current;
            choices.push_back(QString("%1 (%2)").arg(toQt(page.script), toQt(page.name)));
        }
        const auto choose = [](ImportOptions& o, int i) { o.encoding = i == 0 ? "" : usualCodePages[i - 1].name; };
        QWidget* encoding = chooser(choices, current, choose);
        encoding->setObjectName("encoding");
        layout->addLayout(rowOf({lineLabel("Its text is"), encoding, nullptr}));
    }
    if (!report.samples.empty()) {
        QGridLayout* grid = tableLayout({"Sample", "Marked in the table by", "Matched", "Without a row", "Such as"});
        for (int row = 1; const SampleMatch& match : report.samples) {
            // A sample that is not paired must not look as if it had the first tag.
            std::vector<std::string> all = report.tags;
            const bool unpaired = match.matched == 0 && match.tag.empty() && !all.empty();
            all.insert(all.begin(), unpaired ? 1 : 0, "(choose)");
            const QStringList tags = toQtList(all);
            const auto pair = [sample = match.sample, all, unpaired](ImportOptions& o, int i) {
                if (!unpaired || i > 0) {
                    o.sampleTags[sample] = all[i];
                }
            };
            grid->addWidget(lineLabel(toQt(match.sample).left(40)), row, 0);
            grid->addWidget(tags.size() > 1 ? chooser(tags, static_cast<int>(tags.indexOf(toQt(match.tag))), pair)
                                            : lineLabel(toQt(match.tag)),
                            row, 1);
            grid->addWidget(lineLabel(formatCount(match.matched)), row, 2);
            grid->addWidget(lineLabel(formatCount(match.unmatched)), row, 3);
            grid->addWidget(plainLabel(toQtList(match.missedCells).mid(0, 2).join(", "), "small"), row++, 4);
        }
        layout->addLayout(grid);
    }
    for (const std::string& note : report.notes) {
        layout->addWidget(plainLabel(withoutFlags(note), "small"));
    }
    if (report.unusedRows > 0) {
        layout->addWidget(
            plainLabel(QString("Without counts: %1, such as %2.")
                           .arg(counted(report.unusedRows, "row"), toQtList(report.unusedNames).join(", ")),
                       "small"));
    }
    return card;
}

QWidget* ImportPage::chooser(const QStringList& choices, int current,
                             const std::function<void(ImportOptions&, int)>& set) {
    auto* box = new QComboBox;
    box->addItems(choices);
    box->setCurrentIndex(std::max(current, 0));
    ignoreWheel(box);
    connect(box, &QComboBox::activated, this,
            [this, set](int choice) { reread([&](ImportOptions& options) { set(options, choice); }); });
    return box;
}

QWidget* ImportPage::switcher(const QString& text, const char* name, const ImportOptions& options,
                              bool ImportOptions::* member) {
    auto* box = new QCheckBox(text);
    box->setObjectName(name);
    box->setChecked(options.*member);
    connect(box, &QCheckBox::clicked, this,
            [this, member](bool on) { reread([&](ImportOptions& o) { o.*member = on; }); });
    return box;
}

void ImportPage::reread(const std::function<void(ImportOptions&)>& change) {
    if (const Loaded* loaded = opener_.undecided()) {
        ImportOptions options = loaded->source.options;
        change(options);
        opener_.reconsider(options);
    }
}

} // namespace veloscope
