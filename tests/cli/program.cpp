#include "tests/cli/program.h"

#include <QCoreApplication>
#include <QDir>

#include <cmath>

namespace veloscope::test {

QStringList Table::texts(const QString& column) const {
    const auto place = header.indexOf(column);
    if (place < 0) {
        throw std::out_of_range("no column " + column.toStdString());
    }
    QStringList values;
    for (const QStringList& row : rows) {
        values.push_back(row.value(place));
    }
    return values;
}

std::vector<double> Table::numbers(const QString& column) const {
    std::vector<double> values;
    for (const QString& text : texts(column)) {
        values.push_back(text.isEmpty() ? NAN : text.toDouble());
    }
    return values;
}

QString Program::path() { return QCoreApplication::applicationDirPath() + "/../../bin/veloscope-cli"; }

void Program::start(QProcess& process, const QStringList& arguments) const {
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    environment.remove("DISPLAY");
    process.setProcessEnvironment(environment);
    process.setWorkingDirectory(folder_.path());
    process.start(path(), arguments);
}

Outcome Program::run(const QStringList& arguments) const {
    QProcess process;
    start(process, arguments);
    const bool ended = process.waitForFinished(-1) && process.exitStatus() == QProcess::NormalExit;
    return {ended ? process.exitCode() : -1, process.readAllStandardOutput(), process.readAllStandardError()};
}

QStringList Program::files() const { return QDir(folder_.path()).entryList(QDir::Files | QDir::Hidden); }

QByteArray Program::read(const QString& name) const {
    QFile file(QDir(folder_.path()).filePath(name));
    return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

void Program::write(const QString& name, const QByteArray& contents) const {
    QFile file(folder_.filePath(name));
    if (file.open(QIODevice::WriteOnly)) {
        file.write(contents);
    }
}

Table Program::table(const QString& name) const {
    Table table;
    for (const QString& line : QString(read(name)).split('\n', Qt::SkipEmptyParts)) {
        (table.header.empty() ? table.header : table.rows.emplace_back()) = line.split(',');
    }
    return table;
}

} // namespace veloscope::test
