#include "base/printable.h"

#include <algorithm>
#include <initializer_list>
#include <utility>

namespace galerkit {
namespace {

bool within(char32_t code, std::initializer_list<std::pair<char32_t, char32_t>> ranges) {
  return std::any_of(ranges.begin(), ranges.end(), [code](const auto &range) {
    return range.first <= code && code <= range.second;
  });
}

/// The first character of a text that is not empty, and its length in bytes.
std::pair<char32_t, std::size_t> first_character(std::string_view text) {
  const unsigned char lead = text[0];
  const std::pair<char32_t, std::size_t> latin1{lead, 1};
  const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || length > text.size())
    return latin1;
  char32_t code = lead & (0x7F >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if ((text[i] & 0xC0) != 0x80)
      return latin1;
    code = code << 6 | (text[i] & 0x3F);
  }
  const bool overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
  if (overlong || code > 0x10FFFF || within(code, {{0xD800, 0xDFFF}}))
    return latin1;
  return {code, length};
}

std::u32string harmless_characters(std::string_view text) {
  std::u32string characters;
  while (!text.empty()) {
    const auto [code, length] = first_character(text);
    text.remove_prefix(length);
    const bool control = within(code, {{0, 0x1F}, {0x7F, 0x9F}});
    const bool reorders_text = within(code, {{0x202A, 0x202E}, {0x2066, 0x2069}});
    if (within(code, {{'\t', '\r'}, {0x2028, 0x2029}}))
      characters += U' ';
    else
      characters += control || reorders_text ? U'?' : code;
  }
  return characters;
}

std::string utf8(std::u32string_view characters) {
  std::string text;
  for (const char32_t code : characters) {
    const int trailing = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    constexpr unsigned char leads[] = {0, 0xC0, 0xE0, 0xF0};
    text += static_cast<char>(leads[trailing] | code >> 6 * trailing);
    for (int i = trailing - 1; i >= 0; --i)
      text += static_cast<char>(0x80 | (code >> 6 * i & 0x3F));
  }
  return text;
}

// wcwidth() would need a UTF-8 locale, which batch jobs seldom have.
std::size_t width(char32_t code) {
  const bool combining = within(
      code,
      {{0x300, 0x36F}, {0x1AB0, 0x1AFF}, {0x200B, 0x200F}, {0x20D0, 0x20FF}, {0xFE00, 0xFE0F}});
  const bool wide = within(code, {{0x1100, 0x115F},
                                  {0x2E80, 0xA4CF},
                                  {0xAC00, 0xD7A3},
                                  {0xF900, 0xFAFF},
                                  {0xFF00, 0xFF60},
                                  {0x1F300, 0x1FAFF},
                                  {0x20000, 0x3FFFD}});
  return combining ? 0 : wide ? 2 : 1;
}

/// How many of the characters from `first` on fit into `columns`.
template <typename Iterator>
std::size_t fitting(Iterator first, Iterator last, std::size_t columns) {
  std::size_t count = 0;
  for (; first != last && width(*first) <= columns; ++first, ++count)
    columns -= width(*first);
  return count;
}

} // namespace

std::string printable(std::string_view text) {
  return utf8(harmless_characters(text));
}

std::size_t display_width(std::string_view text) {
  std::size_t columns = 0;
  for (const char32_t code : harmless_characters(text))
    columns += width(code);
  return columns;
}

std::string abbreviated(std::string_view text, std::size_t columns) {
  const std::u32string all = harmless_characters(text);
  if (fitting(all.begin(), all.end(), columns) == all.size())
    return utf8(all);
  const std::string dots(std::min<std::size_t>(columns, 3), '.');
  const std::size_t room = columns - dots.size();
  const std::size_t head = fitting(all.begin(), all.end(), room - room / 2);
  const std::size_t tail = fitting(all.rbegin(), all.rend(), room / 2);
  return utf8(all.substr(0, head)) + dots + utf8(all.substr(all.size() - tail));
}

} // namespace galerkit
