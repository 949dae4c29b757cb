#pragma once

#include "ui/model/document/document.h"

#include <cmath>

namespace veloscope {

/// The genes behind the arrows of a region, or those of a fate.
struct Drivers {
    struct Gene {
        int gene = -1;     ///< place in the Dataset
        double effect = 0; ///< its share of the push, or its correlation with the fate; below 0 it goes down
        double qValue = NAN;
    };

    QString title;
    bool ofFate = false;
    std::vector<Gene> genes;            ///< the strongest first
    std::shared_ptr<const Fates> fates; ///< of the analysis that they were found in
};

/// Answers questions about a complete analysis on a worker. An answer is dropped if its question has changed.
class Advisor : public QObject {
    Q_OBJECT
public:
    explicit Advisor(Document& document);

    /// Saves the ends as named sets, and makes the likeliest the target if there is none.
    void suggestTargets();
    /// Leaves its proposal with the Document. `otherFate` may be empty.
    void suggestTaboo(const CellSet& otherFate);
    void acceptSuggestion();
    /// Suggests and accepts in one.
    void avoidOtherFates();

    void findDrivers(const QString& region, const CellSet& cells);
    void findFateGenes(const std::string& end);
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
    void showGenes(const std::shared_ptr<const Drivers>& drivers);

    Document& document_;
    std::shared_ptr<const Drivers> drivers_;
    Runner runner_;
};

} // namespace veloscope
