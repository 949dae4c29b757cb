#pragma once

#include <QProcess>
#include <QStringList>
#include <QTemporaryDir>

namespace veloscope::test {

struct Outcome {
    int status = -1; ///< -1 after a crash
    QString output;
    QString errors;
};

/// A CSV file without quoted fields.
struct Table {
    QStringList header;
    QList<QStringList> rows;

    [[nodiscard]] QStringList texts(const QString& column) const;
    /// NaN where a field is empty.
    [[nodiscard]] std::vector<double> numbers(const QString& column) const;
};

/// The built veloscope-cli, run without a display in an empty folder.
class Program {
public:
    static QString path();

    void start(QProcess& process, const QStringList& arguments) const;
    [[nodiscard]] Outcome run(const QStringList& arguments) const;
    /// The arguments are split at spaces.
    [[nodiscard]] Outcome run(const char* line) const { return run(QString(line).split(' ', Qt::SkipEmptyParts)); }

    [[nodiscard]] std::string file(const QString& name) const { return folder_.filePath(name).toStdString(); }
    [[nodiscard]] QStringList files() const;
    [[nodiscard]] QByteArray read(const QString& name) const;
    void write(const QString& name, const QByteArray& contents) const;
    [[nodiscard]] Table table(const QString& name) const;

private:
    QTemporaryDir folder_;
};

} // namespace veloscope::test

#define VERIFY_DONE(call)                                                                                              \
    do {                                                                                                               \
        const veloscope::test::Outcome& ended = (call);                                                                \
        QVERIFY2(ended.status == 0, qPrintable(ended.errors));                                                         \
    } while (false)
