#include "parameters/file_writer.h"

#include "base/text.h"
#include "parameters/lists.h"

#include <algorithm>
#include <sstream>

namespace galerkit {

void FileWriter::move_to(const std::vector<std::string> &sections) {
  const std::size_t shared =
      std::mismatch(open_.begin(), open_.end(), sections.begin(), sections.end()).first -
      open_.begin();
  while (open_.size() > shared) {
    open_.pop_back();
    line("end");
  }
  while (open_.size() < sections.size()) {
    paragraph();
    statement("subsection " + sections[open_.size()]);
    open_.push_back(sections[open_.size()]);
    at_beginning_ = true;
  }
}

void FileWriter::comment(const std::string &text) {
  constexpr std::size_t width = 94;
  std::istringstream words(text);
  std::string row;
  for (std::string word; words >> word;) {
    if (!row.empty() && row.size() + word.size() >= width) {
      line("#" + row);
      row.clear();
    }
    row += " " + word;
  }
  if (!row.empty())
    line("#" + row);
}

void FileWriter::set(const std::string &key, const std::string &value) {
  statement(trimmed("set " + key + " = " + value));
}

void FileWriter::paragraph() {
  if (!at_beginning_)
    text_ += '\n';
  at_beginning_ = true;
}

std::string FileWriter::finish() {
  move_to({});
  return text_;
}

void FileWriter::statement(const std::string &content) {
  std::string escaped;
  for (const char c : content) {
    if (c == '#')
      escaped += '\\';
    escaped += c;
  }
  // A final backslash survives only if another continues the line, into an empty one.
  line(content.back() == '\\' ? escaped + "\\\n" : escaped);
}

void FileWriter::line(const std::string &content) {
  text_ += std::string(2 * open_.size(), ' ') + content + '\n';
  at_beginning_ = false;
}

std::vector<std::string> sections_around(const std::string &path) {
  std::vector<std::string> sections = split_at('/', path);
  sections.pop_back();
  return sections;
}

} // namespace galerkit
