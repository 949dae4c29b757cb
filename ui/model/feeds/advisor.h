#pragma once

#include "core/contrast/drivers.h"
#include "ui/model/document/document.h"

namespace veloscope {

/// The genes behind the arrows of a region.
struct Drivers {
    QString region;
    std::vector<GeneDrive> genes;
    std::shared_ptr<const VelocityField> field; ///< that they were found in
};

/// Answers questions about a complete analysis on a worker. An answer is dropped if its question has changed.
class Advisor : public QObject {
    Q_OBJECT
public:
    explicit Advisor(Document& document);

    /// Saves the walk's end regions as named sets, and makes the likeliest the target if there is none.
    void suggestTargets();
    /// Leaves its proposal with the Document. `otherFate` may be empty.
    void suggestTaboo(const CellSet& otherFate);
    void acceptSuggestion();
    /// Suggests and accepts in one.
    void avoidOtherFates();

    void findDrivers(const QString& region, const CellSet& cells);
    void forgetDrivers();
    [[nodiscard]] const std::shared_ptr<const Drivers>& drivers() const { return drivers_; }

    [[nodiscard]] Runner& runner() { return runner_; }

signals:
    void changed();
    void told(const QString& message);
    void failed(const QString& message);

private:
    void ask(Runner::Job job);
    void findTaboo(const CellSet& otherFate, bool accept);
    void offerTargets(const std::vector<CellSet>& regions);

    Document& document_;
    std::shared_ptr<const Drivers> drivers_;
    Runner runner_;
};

} // namespace veloscope
