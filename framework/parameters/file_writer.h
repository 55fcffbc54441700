#pragma once

#include <string>
#include <vector>

namespace galerkit {

/// Builds the text of a parameter file.
class FileWriter {
public:
  /// Closes and opens subsections until these are the open ones.
  void move_to(const std::vector<std::string> &sections);
  /// Wraps long text.
  void comment(const std::string &text);
  void set(const std::string &key, const std::string &value);
  /// An empty line, unless the file or a subsection has just begun.
  void paragraph();
  /// Closes all subsections.
  std::string finish();

private:
  void statement(const std::string &content);
  void line(const std::string &content);

  std::string text_;
  std::vector<std::string> open_;
  bool at_beginning_ = true;
};

/// The sections around a declared path, outermost first.
std::vector<std::string> sections_around(const std::string &path);

} // namespace galerkit
