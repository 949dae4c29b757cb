#include "core/lineage/graph/skeleton.h"

#include "core/data/lists.h"

#include <algorithm>

namespace veloscope {

int Skeleton::jointCount() const {
    int count = 0;
    for (const Segment& segment : segments) {
        count = std::max({count, segment.from + 1, segment.to + 1});
    }
    return count;
}

int Skeleton::islandCount() const {
    return segments.empty() ? 0 : std::ranges::max(segments, {}, &Segment::island).island + 1;
}

std::vector<int> Skeleton::firstBins() const {
    std::vector<int> first{0};
    for (const Segment& segment : segments) {
        first.push_back(first.back() + segment.bins);
    }
    return first;
}

std::vector<Place> Skeleton::binCentres() const {
    std::vector<Place> centres;
    for (int segment = 0; segment < segmentCount(); ++segment) {
        for (int bin = 0; bin < segments[segment].bins; ++bin) {
            centres.push_back({segment, (bin + 0.5F) / segments[segment].bins});
        }
    }
    return centres;
}

std::vector<int> Skeleton::binsOf(std::span<const Place> some) const {
    const std::vector<int> first = firstBins();
    return mapped<int>(some, [&](Place place) {
        const int count = segments[place.segment].bins;
        return first[place.segment] + std::min(count - 1, static_cast<int>(place.along * count));
    });
}

std::vector<std::vector<int>> Skeleton::cellsBySegment() const {
    std::vector<std::vector<int>> cells(segments.size());
    for (int cell = 0; cell < std::ssize(places); ++cell) {
        if (places[cell].placed) {
            cells[places[cell].segment].push_back(cell);
        }
    }
    return cells;
}

std::vector<int> Skeleton::unplacedCells() const {
    return indicesWhere(places.size(), [&](int cell) { return !places[cell].placed && !places[cell].flagged; });
}

std::vector<int> Skeleton::degrees() const {
    std::vector<int> counts(jointCount());
    for (const Segment& segment : segments) {
        ++counts[segment.from];
        ++counts[segment.to];
    }
    return counts;
}

Matrix<double> Skeleton::jointDistances() const {
    Matrix<double> lengths(jointCount(), jointCount());
    for (const Segment& segment : segments) {
        if (double& length = lengths(segment.from, segment.to); length == 0 || segment.length < length) {
            length = lengths(segment.to, segment.from) = segment.length;
        }
    }
    return lengths;
}

void Skeleton::split(int segment, int bins) {
    const int joint = jointCount();
    Segment& first = segments[segment];
    const float share = static_cast<float>(bins) / first.bins;
    const Segment rest{joint,         first.to,    first.island, first.length * (1 - share), first.bins - bins,
                       first.support, first.source};
    first = {first.from, joint, first.island, first.length * share, bins, first.support, first.source};
    segments.insert(segments.begin() + segment + 1, rest);
    for (Place& place : places) {
        if (place.segment > segment) {
            ++place.segment;
        } else if (place.segment == segment) {
            place = place.along < share
                        ? Place{segment, place.along / share, place.placed, place.flagged}
                        : Place{segment + 1, (place.along - share) / (1 - share), place.placed, place.flagged};
        }
    }
}

void Skeleton::reverse(int segment) {
    std::swap(segments[segment].from, segments[segment].to);
    for (Place& place : places) {
        place.along = place.segment == segment ? 1 - place.along : place.along;
    }
}

} // namespace veloscope
