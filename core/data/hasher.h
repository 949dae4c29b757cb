#pragma once

#include <cstdint>
#include <string_view>

namespace veloscope {

/// Its values are stored in projects: a change to it makes every saved result look edited.
class Hasher {
public:
    void add(std::uint64_t word) {
        state_ = (state_ ^ word) * 0x9e3779b97f4a7c15U;
        state_ ^= state_ >> 29U;
    }
    void add(std::string_view text) {
        add(text.size());
        for (const unsigned char letter : text) {
            add(letter);
        }
    }
    [[nodiscard]] std::uint64_t value() const { return state_; }

private:
    std::uint64_t state_ = 1;
};

} // namespace veloscope
