// Linked into the programs on Linux. Most work on many cells is scattered reads from large arrays, and with pages of
// 4 kB each of those also misses the processor's table of addresses. NumPy asks for large pages likewise.

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <new>

void* operator new(std::size_t bytes) {
    void* memory = std::malloc(std::max<std::size_t>(bytes, 1));
    if (memory == nullptr) {
        throw std::bad_alloc();
    }
    if (constexpr std::size_t large = 3 << 20; bytes >= large) {
        const std::size_t lead = reinterpret_cast<std::uintptr_t>(memory) % getpagesize();
        madvise(static_cast<char*>(memory) - lead, bytes + lead, MADV_HUGEPAGE); // a refusal costs only speed
    }
    return memory;
}

void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }
