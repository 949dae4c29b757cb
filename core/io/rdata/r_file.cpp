#include "core/io/rdata/r_file.h"

#include "core/data/limits.h"
#include "core/io/files/input_checks.h"
#include "core/io/files/text.h"
#include "core/io/rdata/r_stream.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <tuple>

namespace veloscope {
namespace {

/// Sorting files, reading one and reading it again with other options each need its outline, which is small and
/// takes as long to find as the file takes to unpack. So the last few are remembered.
std::shared_ptr<const ROutline> outlineOf(const std::filesystem::path& file, const Progress& progress) {
    using Version = std::tuple<std::filesystem::path, std::uintmax_t, std::filesystem::file_time_type>;
    using Known = std::pair<Version, std::shared_ptr<const ROutline>>;
    static std::mutex mutex;
    static std::deque<Known> known;
    requireReadableFile(file);
    const Version version{std::filesystem::canonical(file), std::filesystem::file_size(file),
                          std::filesystem::last_write_time(file)};
    {
        const std::scoped_lock lock(mutex);
        if (const auto found = std::ranges::find(known, version, &Known::first); found != known.end()) {
            return found->second;
        }
    }
    auto outline = std::make_shared<const ROutline>(readROutline(file, progress));
    // A small file is soon read again, and may have been replaced within one tick of the clock.
    constexpr std::uintmax_t smallFile = 1'000'000;
    constexpr std::size_t mostKnown = 16;
    if (std::get<1>(version) > smallFile) {
        const std::scoped_lock lock(mutex);
        known.emplace_front(version, outline);
        known.resize(std::min(known.size(), mostKnown));
    }
    return outline;
}

/// Has `fill` make the numbers a piece at a time, and hands each piece to `take`.
template <class Fill, class Take> void inPieces(std::int64_t length, const Fill& fill, const Take& take) {
    std::vector<double> piece(std::min<std::int64_t>(length, 8192));
    for (std::int64_t done = 0; done < length; done += std::ssize(piece)) {
        piece.resize(std::min<std::int64_t>(length - done, std::ssize(piece)));
        fill(done, piece);
        take(piece);
    }
}

} // namespace

RFile::RFile(const std::filesystem::path& file, const Progress& progress)
    : file_(file), name_(fileName(file)), outline_(outlineOf(file, progress)) {}

void RFile::askForNumbers(const RValue& vector, NumberSink sink) {
    if (!vector.isVector() || vector.storage == RValue::Storage::Strings || !vector.texts.empty()) {
        fail("something else stands where numbers should be");
    }
    requests_.push_back({&vector, std::move(sink)});
}

void RFile::askForNumbers(const RValue& vector, std::vector<double>& numbers) {
    requireMemory(8 * static_cast<double>(vector.length), "Reading " + name_);
    numbers.reserve(vector.length);
    askForNumbers(vector, [&numbers](auto piece) { numbers.insert(numbers.end(), piece.begin(), piece.end()); });
}

void RFile::askForTexts(const RValue& vector, std::vector<std::string>& texts) {
    if (!vector.isVector()) {
        return;
    }
    requireWithinLimit(name_, vector.length, maxCells, "name");
    requireMemory(64 * static_cast<double>(vector.length), "Reading " + name_);
    if (vector.storage == RValue::Storage::Strings) {
        requests_.push_back({&vector, {}, &texts});
    } else if (!vector.texts.empty()) {
        texts = vector.texts;
    } else {
        askForNumbers(vector, [&texts](std::span<const double> piece) {
            for (const double number : piece) {
                texts.push_back(std::isnan(number) ? std::string() : fmt::format("{:.15g}", number));
            }
        });
    }
}

void RFile::fetch(const Progress& progress) {
    std::vector<Request> requests = std::exchange(requests_, {});
    std::ranges::stable_sort(requests, {}, [](const Request& request) { return request.vector->position; });
    std::optional<RStream> stream;
    for (auto first = requests.begin(); first != requests.end();) {
        const RValue& vector = *first->vector;
        if (vector.storage == RValue::Storage::Held || vector.storage == RValue::Storage::Sequence) {
            const auto make = [&](std::int64_t done, std::vector<double>& piece) {
                progress.throwIfCancelled();
                std::ranges::generate(piece, [&] { return vector.number(done++); });
            };
            inPieces(vector.length, make, (first++)->sink);
            continue;
        }
        // One vector may be wanted several times, as when it names the cells of several matrices.
        const auto last = std::find_if(first, requests.end(),
                                       [&](const Request& other) { return other.vector->position != vector.position; });
        const std::span same(first, last);
        first = last;
        if (!stream) {
            stream.emplace(file_, progress, "reading the R file");
        }
        stream->skip(vector.position - stream->position());
        if (vector.storage == RValue::Storage::Strings) {
            std::vector<std::string>& texts = *same.front().texts;
            texts.resize(vector.length);
            std::ranges::generate(texts, [&] { return stream->string(); });
            std::ranges::for_each(same.subspan(1), [&](const Request& other) { *other.texts = texts; });
            continue;
        }
        const auto read = [&](std::int64_t, std::vector<double>& piece) {
            vector.storage == RValue::Storage::Reals ? stream->reals(piece) : stream->integers(piece);
        };
        inPieces(vector.length, read, [&](std::span<const double> piece) {
            std::ranges::for_each(same, [&](const Request& request) { request.sink(piece); });
        });
    }
}

void RFile::fail(std::string_view problem) const {
    throw Error(fmt::format("{} is damaged: {}. Copy it again, or save it again from R.", name_, problem));
}

} // namespace veloscope
