#include "ui/panels/sidebar/settings_form.h"

#include "core/data/name_lists.h"
#include "core/preprocess/gene_groups.h"
#include "core/preprocess/groups.h"
#include "core/preprocess/known_times.h"
#include "ui/panels/parts/widgets.h"

#include <QComboBox>
#include <QCompleter>
#include <QLineEdit>
#include <QSpinBox>

namespace veloscope {
namespace {

QString settingText(const Commands& commands, const Option& option) {
    return toQt(option.get(commands.document.settings()));
}

/// Calls `show` only when the setting changes, so that the progress of an analysis does not disturb typing.
void followSetting(Commands& commands, const Option& option, QWidget* editor,
                   const std::function<void(const QString&)>& show) {
    commands.follow(editor, [&commands, &option, editor, show] {
        if (const QVariant value = settingText(commands, option); editor->property("shown") != value) {
            editor->setProperty("shown", value);
            const QSignalBlocker blocker(editor);
            show(value.toString());
        }
    });
}

QComboBox* settingList(Commands& commands, const Option& option) {
    auto* box = new QComboBox;
    QObject::connect(box, &QComboBox::activated, box, [&commands, &option, box] {
        commands.document.setOption(option.key, box->currentData().toString());
    });
    return box;
}

QWidget* choiceEditor(Commands& commands, const Option& option) {
    QComboBox* box = settingList(commands, option);
    for (const std::string_view choice : option.choices) {
        box->addItem(toQt(choice), toQt(choice));
    }
    followSetting(commands, option, box, [box](const QString& value) { box->setCurrentIndex(box->findData(value)); });
    return box;
}

/// The names in the input that the option can take.
std::vector<std::string> namesFor(const Option& option, const Dataset& input) {
    return option.key == "representation"   ? namesIn(input.embeddings)
           : option.key == "time-column"    ? timeColumnNames(input)
           : option.key == "doublet-column" ? ownScoreColumns(input, Fault::Doublet)
           : option.key == "damage-column"  ? ownScoreColumns(input, Fault::Damaged)
                                            : groupColumnNames(input);
}

QWidget* nameEditor(Commands& commands, const Option& option) {
    QComboBox* box = settingList(commands, option);
    const auto show = [box](const QString& value) { box->setCurrentIndex(std::max(0, box->findData(value))); };
    QObject::connect(&commands.document, &Document::replaced, box, [&commands, &option, box, show] {
        box->clear();
        box->addItem(option.key == "representation" ? "new PCA"
                     : option.step == Step::Quality ? "automatic"
                                                    : "none",
                     "");
        if (commands.document.isOpen()) {
            for (const std::string& name : namesFor(option, *commands.document.analysis().input)) {
                box->addItem(toQt(name), toQt(name));
            }
        }
        show(settingText(commands, option));
    });
    followSetting(commands, option, box, show);
    return box;
}

QWidget* integerEditor(Commands& commands, const Option& option) {
    auto* box = new QSpinBox;
    box->setRange(static_cast<int>(option.minimum), static_cast<int>(option.maximum));
    box->setKeyboardTracking(false);
    QObject::connect(box, &QSpinBox::valueChanged, box, [&commands, &option](int value) {
        commands.document.setOption(option.key, QString::number(value));
    });
    followSetting(commands, option, box, [box](const QString& value) { box->setValue(value.toInt()); });
    return box;
}

QWidget* lineEditor(Commands& commands, const Option& option) {
    auto* field = new QLineEdit;
    const bool real = option.kind == Option::Kind::Real;
    // A real setting that may be 0 is then chosen from the data.
    field->setPlaceholderText(option.key == "hours" ? "not known" : real && option.minimum == 0 ? "automatic" : "");
    if (option.kind == Option::Kind::Range) {
        field->setPlaceholderText("no limits");
    } else if (option.kind == Option::Kind::Genes) {
        field->setPlaceholderText("no genes");
        field->setCompleter(new QCompleter(toQtList({geneGroups.begin(), geneGroups.end()}), field));
    }
    const auto show = [field, real](const QString& value) {
        field->setText(!real ? value : value.toDouble() == 0 ? QString() : QString::number(value.toDouble(), 'g', 6));
    };
    QObject::connect(field, &QLineEdit::editingFinished, field, [&commands, &option, field, real, show] {
        if (field->isModified()) {
            field->setModified(false);
            const QString number = field->text().trimmed().replace(',', '.');
            commands.document.setOption(option.key, !real                                       ? field->text()
                                                    : number.isEmpty() || number == "automatic" ? "0"
                                                                                                : number);
            show(settingText(commands, option));
        }
    });
    followSetting(commands, option, field, show);
    return field;
}

QWidget* editorFor(Commands& commands, const Option& option) {
    if (!option.choices.empty()) {
        return choiceEditor(commands, option);
    }
    if (option.kind == Option::Kind::Integer) {
        return integerEditor(commands, option);
    }
    return option.key == "representation" || option.kind == Option::Kind::CellColumn ? nameEditor(commands, option)
                                                                                     : lineEditor(commands, option);
}

} // namespace

QWidget* settingsForm(Commands& commands, Step first, Step last) {
    auto* form = new QWidget;
    auto* layout = stackIn(form, {}, 2, {});
    for (const Option& option : allOptions()) {
        if (option.step < first || option.step > last) {
            continue;
        }
        QWidget* editor = editorFor(commands, option);
        editor->setObjectName(toQt(option.key));
        editor->setAccessibleName(toQt(option.label));
        editor->setToolTip(tipText("On the command line: --" + toQt(option.key)));
        editor->setFixedWidth(form->fontMetrics().horizontalAdvance("multiplicative") + 28);
        ignoreWheel(editor);
        layout->addSpacing(7);
        layout->addLayout(rowOf({plainLabel(toQt(option.label)), editor}));
        layout->addWidget(plainLabel(toQt(option.help), "small"));
    }
    return form;
}

} // namespace veloscope
