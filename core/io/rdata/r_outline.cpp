// The grammar is that of R's serialize(): each item starts with a word that holds its type and says whether
// attributes and a tag come with it.

#include "core/io/rdata/r_outline.h"

#include "core/data/limits.h"
#include "core/io/files/text.h"
#include "core/io/rdata/r_stream.h"

#include <fmt/core.h>

#include <cmath>

namespace veloscope {
namespace {

enum class Code : std::uint8_t {
    Symbol = 1,
    Pair = 2,
    Closure = 3,
    Environment = 4,
    Promise = 5,
    Call = 6,
    Special = 7,
    Builtin = 8,
    String = 9,
    Logicals = 10,
    Integers = 13,
    Reals = 14,
    Complexes = 15,
    Strings = 16,
    Dots = 17,
    List = 19,
    Expressions = 20,
    ByteCode = 21,
    Pointer = 22,
    WeakReference = 23,
    Raw = 24,
    Object = 25,
    Alternative = 238,
    PairWithAttributes = 239,
    CallWithAttributes = 240,
    BaseEnvironment = 241,
    EmptyEnvironment = 242,
    SharedCall = 243,
    SharedCallDefinition = 244,
    Persistent = 247,
    Package = 248,
    Namespace = 249,
    BaseNamespace = 250,
    MissingArgument = 251,
    Unbound = 252,
    GlobalEnvironment = 253,
    Null = 254,
    Reference = 255
};

struct ItemFlags {
    std::uint32_t bits;

    [[nodiscard]] Code code() const { return static_cast<Code>(bits & 0xFFU); }
    [[nodiscard]] bool hasAttributes() const { return (bits & 0x200U) != 0; }
    [[nodiscard]] bool hasTag() const { return (bits & 0x400U) != 0; }
    [[nodiscard]] bool isPair() const {
        return code() == Code::Pair || code() == Code::Call || code() == Code::Closure || code() == Code::Promise ||
               code() == Code::Dots;
    }
};

// Enough for dimensions, and for the names of a list. A longer list is no table or set of assays.
constexpr std::int64_t mostHeldNumbers = 16;
constexpr std::int64_t mostHeldItems = 10'000;

// NOLINTBEGIN(misc-no-recursion): Level bounds the depth
class OutlineReader {
public:
    OutlineReader(const std::filesystem::path& file, const Progress& progress)
        : stream_(file, progress, "looking through the R file") {}

    ROutline read() {
        outline_.root = item(true);
        stream_.finish();
        return std::move(outline_);
    }

private:
    class Level {
    public:
        explicit Level(OutlineReader& reader) : depth_(reader.depth_) {
            if (++depth_ > maxRNesting) {
                reader.refuse(fmt::format("nests its values more than {} deep", withCommas(maxRNesting)));
            }
        }
        ~Level() { --depth_; }
        Level(const Level&) = delete;
        Level& operator=(const Level&) = delete;

    private:
        int& depth_;
    };

    [[noreturn]] void refuse(std::string_view excess) const {
        throw Error(fmt::format("{} {}, which is Veloscope's limit. Save only the object that you need, with "
                                "saveRDS(DietSeurat(object, dimreducs = Reductions(object), misc = FALSE), "
                                "\"object.rds\") if it is from Seurat.",
                                stream_.name(), excess));
    }

    ItemFlags flags() { return {static_cast<std::uint32_t>(stream_.integer())}; }

    void countKept(std::size_t bytes) {
        if (++kept_ > maxRValues) {
            refuse(fmt::format("has more than {} parts", withCommas(maxRValues)));
        }
        countBytes(bytes);
    }

    void countBytes(std::size_t bytes) {
        constexpr std::size_t step = 50'000'000;
        if ((uncheckedBytes_ += bytes) > step) {
            requireMemory(2 * static_cast<double>(std::exchange(uncheckedBytes_, 0)), "Reading " + stream_.name());
        }
    }

    RValue& stored(RValue value) {
        countKept(sizeof(RValue));
        return outline_.values.emplace_back(std::move(value));
    }

    /// A value that later items may refer to.
    RValue& shared(RValue::Type type) {
        RValue& value = stored({});
        value.type = type;
        references_.push_back(&value);
        return value;
    }

    void addMember(std::vector<RValue::Member>& members, std::string name, const RValue* value) {
        countKept(sizeof(RValue::Member) + name.size());
        members.push_back({std::move(name), value});
    }

    /// What is not kept is read all the same, as nothing says how long it is.
    const RValue* item(bool keep) { return item(flags(), keep); }

    const RValue* item(ItemFlags first, bool keep) {
        const Level level(*this);
        switch (first.code()) {
        case Code::Null:
        case Code::BaseEnvironment:
        case Code::EmptyEnvironment:
        case Code::BaseNamespace:
        case Code::MissingArgument:
        case Code::Unbound:
        case Code::GlobalEnvironment:
            return &rNull();
        case Code::Reference:
            return reference(first);
        case Code::Symbol:
            return symbol();
        case Code::Persistent:
        case Code::Package:
        case Code::Namespace:
            stream_.integer();
            for (std::int64_t left = stream_.length(8); left > 0; --left) {
                stream_.skipString();
            }
            return &shared(RValue::Type::Other);
        case Code::Environment:
            return environment();
        default:
            break;
        }
        RValue value;
        if (first.isPair()) {
            pairs(first, keep && first.code() == Code::Pair, value);
        } else if (first.code() == Code::Alternative) {
            alternative(keep, value);
        } else {
            contents(first.code(), keep, value);
            if (first.hasAttributes()) {
                setAttributes(*item(keep), value);
            }
        }
        return keep ? &stored(std::move(value)) : &rNull();
    }

    const RValue* reference(ItemFlags first) {
        const std::int64_t place = first.bits >> 8U != 0 ? std::int64_t{first.bits >> 8U} : stream_.integer();
        if (place < 1 || place > std::ssize(references_)) {
            stream_.fail("it refers to a value that it does not hold");
        }
        return references_[place - 1];
    }

    const RValue* symbol() {
        std::string name = stream_.string();
        constexpr std::size_t longest = 10'000; // R's own limit
        if (name.size() > longest) {
            stream_.fail("a name is too long");
        }
        // An S4 slot cannot hold NULL, so this name stands in.
        RValue& value = shared(name == "\1NULL\1" ? RValue::Type::Null : RValue::Type::Symbol);
        countBytes(name.size());
        value.texts.push_back(std::move(name));
        return &value;
    }

    /// Kept even inside code, since data may refer to it later.
    const RValue* environment() {
        stream_.integer(); // whether it is locked
        RValue& value = shared(RValue::Type::List);
        item(false); // the one around it
        std::vector<RValue::Member> members;
        const auto addAll = [&](const RValue& bindings) {
            for (const RValue::Member& binding : bindings.members) {
                addMember(members, binding.name, binding.value);
            }
        };
        addAll(*item(true));
        for (const RValue::Member& bucket : item(true)->members) {
            addAll(*bucket.value);
        }
        value.members = std::move(members);
        item(false);
        return &value;
    }

    void pairs(ItemFlags next, bool keep, RValue& value) {
        value.type = keep ? RValue::Type::List : RValue::Type::Other;
        for (; next.isPair(); next = flags()) {
            if (next.hasAttributes()) {
                item(false);
            }
            const RValue* tag = next.hasTag() ? item(false) : &rNull();
            const RValue* element = item(keep);
            if (keep) {
                addMember(value.members, tag->texts.empty() ? "" : tag->texts.front(), element);
            }
        }
        item(next, false);
    }

    void setAttributes(const RValue& attributes, RValue& value) {
        value.attributes.clear();
        for (const RValue::Member& attribute : attributes.members) {
            addMember(value.attributes, attribute.name, attribute.value);
        }
        const std::vector<std::string>& names = value.attribute("names").texts;
        for (std::size_t i = 0; names.size() == value.members.size() && i < names.size(); ++i) {
            value.members[i].name = names[i];
        }
    }

    /// A vector that R holds in a short form: 1:n, numbers yet to be made text, or a wrapper around another.
    void alternative(bool keep, RValue& value) {
        const std::vector<std::string>& kinds = item(keep)->member(0).texts;
        const std::string kind = kinds.empty() ? "" : kinds.front();
        const RValue& state = *item(keep);
        const RValue& inner = state.member(0);
        value.type = RValue::Type::Other;
        if (kind == "compact_intseq" || kind == "compact_realseq") {
            if (!(state.number(0) >= 0 && state.number(0) < 1e15) ||
                !std::isfinite(state.number(1) + state.number(2))) {
                stream_.fail("a sequence has no length");
            }
            value.type = kind == "compact_intseq" ? RValue::Type::Integer : RValue::Type::Real;
            value.storage = RValue::Storage::Sequence;
            value.length = static_cast<std::int64_t>(state.number(0));
            value.numbers = {state.number(1), state.number(2)};
        } else if (kind.starts_with("wrap_") || (kind == "deferred_string" && inner.isNumeric())) {
            for (const std::string& text : inner.texts) {
                countBytes(sizeof(std::string) + text.size());
            }
            for (const RValue::Member& member : inner.members) {
                countKept(sizeof(member) + member.name.size());
            }
            value = inner;
            value.type = kind == "deferred_string" ? RValue::Type::Text : inner.type;
        }
        setAttributes(*item(keep), value);
    }

    void contents(Code code, bool keep, RValue& value) {
        value.type = RValue::Type::Other;
        switch (code) {
        case Code::Logicals:
        case Code::Integers:
        case Code::Reals:
            numbers(code, keep, value);
            break;
        case Code::Strings:
            strings(keep, value);
            break;
        case Code::List:
        case Code::Expressions:
            list(keep && code == Code::List, value);
            break;
        case Code::Object:
            value.type = RValue::Type::Object;
            break;
        case Code::Complexes:
            stream_.skip(16 * stream_.length(16));
            break;
        case Code::Raw:
        case Code::Special:
        case Code::Builtin:
            stream_.skip(stream_.length(1));
            break;
        case Code::String:
            stream_.skip(std::max(stream_.integer(), 0));
            break;
        case Code::Pointer:
            shared(RValue::Type::Other);
            item(false);
            item(false);
            break;
        case Code::WeakReference:
            shared(RValue::Type::Other);
            break;
        case Code::ByteCode:
            stream_.integer(); // how many calls it shares
            skipByteCode();
            break;
        default:
            stream_.fail(fmt::format("it holds a value of the unknown type {}", static_cast<int>(code)));
        }
    }

    void numbers(Code code, bool keep, RValue& value) {
        const bool reals = code == Code::Reals;
        value.type = reals                    ? RValue::Type::Real
                     : code == Code::Integers ? RValue::Type::Integer
                                              : RValue::Type::Logical;
        value.length = stream_.length(reals ? 8 : 4);
        if (keep && value.length <= mostHeldNumbers) {
            value.numbers.resize(value.length);
            reals ? stream_.reals(value.numbers) : stream_.integers(value.numbers);
            return;
        }
        value.storage = reals ? RValue::Storage::Reals : RValue::Storage::Integers;
        value.position = stream_.position();
        stream_.skip(value.length * (reals ? 8 : 4));
    }

    void strings(bool keep, RValue& value) {
        value.type = RValue::Type::Text;
        value.length = stream_.length(8);
        value.position = stream_.position();
        const bool hold = keep && value.length <= mostHeldItems;
        value.storage = hold ? RValue::Storage::Held : RValue::Storage::Strings;
        for (std::int64_t i = 0; i < value.length; ++i) {
            if (hold) {
                countBytes(sizeof(std::string) + value.texts.emplace_back(stream_.string()).size());
            } else {
                stream_.skipString();
            }
        }
    }

    void list(bool keep, RValue& value) {
        value.length = stream_.length(4);
        keep = keep && value.length <= mostHeldItems;
        value.type = keep ? RValue::Type::List : RValue::Type::Other;
        for (std::int64_t i = 0; i < value.length; ++i) {
            if (const RValue* element = item(keep); keep) {
                addMember(value.members, "", element);
            }
        }
    }

    /// The instructions, then the constants, each after a word that says how it is written.
    void skipByteCode() {
        const Level level(*this);
        item(false);
        for (std::int64_t left = stream_.length(8); left > 0; --left) {
            if (const Code code = flags().code(); code == Code::ByteCode) {
                skipByteCode();
            } else {
                skipConstant(code);
            }
        }
    }

    void skipConstant(Code code) {
        const Level level(*this);
        for (;; code = flags().code()) {
            if (code == Code::SharedCall) {
                stream_.integer();
                return;
            }
            if (code == Code::SharedCallDefinition) {
                stream_.integer();
                code = flags().code();
            }
            if (code == Code::PairWithAttributes || code == Code::CallWithAttributes) {
                item(false);
            } else if (code != Code::Pair && code != Code::Call) {
                item(false);
                return;
            }
            item(false); // the tag
            skipConstant(flags().code());
        }
    }

    RStream stream_;
    ROutline outline_;
    std::vector<const RValue*> references_;
    int depth_ = 0;
    int kept_ = 0;
    std::size_t uncheckedBytes_ = 0;
};
// NOLINTEND(misc-no-recursion)

} // namespace

ROutline readROutline(const std::filesystem::path& file, const Progress& progress) {
    return OutlineReader(file, progress).read();
}

} // namespace veloscope
