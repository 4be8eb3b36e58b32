// Prints the groups of a match, through the handle API: groups PATTERN TEXT

#include <iostream>
#include <memory>
#include <rposix.h>
#include <string_view>
#include <vector>

int main(int argc, char **argv) {
    if (argc != 3) {
        std::cerr << "usage: groups PATTERN TEXT\n";
        return 1;
    }
    std::string_view pattern = argv[1], text = argv[2];

    rposix_error error;
    std::unique_ptr<rposix_regex, decltype(&rposix_free)> regex(
        rposix_compile(pattern.data(), pattern.size(), nullptr, &error), rposix_free);
    if (!regex) {
        std::cerr << error.message << " at byte " << error.offset << '\n';
        return 1;
    }

    std::vector<rposix_span> spans(rposix_group_count(regex.get()) + 1);
    int code = rposix_search(regex.get(), text.data(), text.size(), 0, 0, spans.data(), spans.size());
    if (code != RPOSIX_OK) {
        std::cerr << rposix_message(code) << '\n';
        return 1;
    }
    for (size_t i = 0; i < spans.size(); i++)
        if (auto [start, end] = spans[i]; start != -1)
            std::cout << i << ": " << text.substr(start, end - start) << '\n';
}
