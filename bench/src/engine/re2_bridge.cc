// C functions around RE2, for re2.rs.

#include <cstddef>
#include <memory>
#include <re2/re2.h>
#include <string>
#include <vector>

struct Bridge {
    Bridge(const std::string &pattern, const RE2::Options &options) : regex(pattern, options) {}

    RE2 regex;
    std::vector<re2::StringPiece> groups;
};

extern "C" Bridge *bridge_compile(const char *pattern, bool ignore_case, bool unicode, bool lines) {
    RE2::Options options;
    options.set_log_errors(false);
    // With the default budget, RE2 gives up its DFA on the large alternation.
    options.set_max_mem(256 << 20);
    options.set_case_sensitive(!ignore_case);
    options.set_encoding(unicode ? RE2::Options::EncodingUTF8 : RE2::Options::EncodingLatin1);
    auto bridge = std::make_unique<Bridge>(std::string(lines ? "(?m)" : "") + pattern, options);
    if (!bridge->regex.ok())
        return nullptr;
    bridge->groups.resize(bridge->regex.NumberOfCapturingGroups() + 1);
    return bridge.release();
}

extern "C" size_t bridge_group_count(Bridge *bridge) { return bridge->groups.size() - 1; }

extern "C" bool bridge_search(Bridge *bridge, const char *text, size_t len, size_t start,
                              ptrdiff_t (*spans)[2], size_t count) {
    auto *groups = bridge->groups.data();
    if (!bridge->regex.Match({text, len}, start, len, RE2::UNANCHORED, groups, count))
        return false;
    for (size_t i = 0; i < count; i++) {
        spans[i][0] = groups[i].data() ? groups[i].data() - text : -1;
        spans[i][1] = spans[i][0] + groups[i].size();
    }
    return true;
}

extern "C" void bridge_free(Bridge *bridge) { delete bridge; }
