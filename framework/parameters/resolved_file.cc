#include "parameters/resolved_file.h"

#include "base/text.h"
#include "parameters/file_writer.h"
#include "parameters/lists.h"

namespace galerkit {
namespace {

/// The value as written, or with absolute paths if it names files.
std::string portable_text(const KeyEntry &entry, const SweptValue &value) {
  const bool is_list = entry.declaration->kind == Declaration::files;
  if (!is_list && entry.declaration->kind != Declaration::file)
    return entry.written;
  std::vector<std::string> alternatives;
  for (std::size_t i = 0; i < value.size(); ++i) {
    const auto paths = absolute_paths(value[i], is_list, entry.directory, entry.origin);
    alternatives.push_back(SweptValue::escaped_path(is_list ? join_names(paths) : join(paths)));
  }
  // The blanks keep an empty alternative from forming the operator ||.
  return value.is_swept() ? "{" + join(alternatives, " | ") + "}" : alternatives.front();
}

class ResolvedFile {
public:
  ResolvedFile(const KeyTable &table, const std::vector<WrittenValue> &written)
      : table_(table), written_(written) {
    for (const auto &[path, value] : written)
      values_[path] = &value;
  }

  std::string text() {
    out_.comment("Every parameter of the study. Running this file repeats it.");
    out_.paragraph();
    bool has_boundaries = false;
    for (const auto &declaration : table_.declarations()) {
      if (section_of(declaration.name) != boundary_section) {
        write_unless_swept(declaration.name);
      } else if (!has_boundaries) {
        write_boundaries();
        has_boundaries = true;
      }
    }
    write_sweep();
    return out_.finish();
  }

private:
  void move_to_section_of(const std::string &path) {
    // The slashes in boundary names separate nothing.
    const bool on_boundary = section_of(table_.at(path).declaration->name) == boundary_section;
    out_.move_to(on_boundary ? std::vector{section_of(path)} : sections_around(path));
  }

  void write_unless_swept(const std::string &path) {
    const KeyEntry &entry = table_.at(path);
    move_to_section_of(path);
    if (entry.written.empty())
      out_.set(last_name_of(path), entry.declaration->default_value);
    else if (values_.at(path)->is_swept())
      out_.comment(last_name_of(path) + " is swept below.");
    else
      out_.set(last_name_of(path), portable_text(entry, *values_.at(path)));
  }

  void write_boundaries() {
    std::vector<std::string> keys;
    for (const auto &declaration : table_.declarations())
      if (section_of(declaration.name) == boundary_section)
        keys.push_back(last_name_of(declaration.name));
    for (const auto &section : table_.boundaries())
      for (const auto &key : keys)
        write_unless_swept(section.path + "/" + key);
  }

  void write_sweep() {
    bool has_heading = false;
    for (const auto &[path, value] : written_) {
      if (!value.is_swept())
        continue;
      if (!has_heading) {
        out_.move_to({});
        out_.paragraph();
        out_.comment("The sweep. The key written first varies slowest.");
        has_heading = true;
      }
      move_to_section_of(path);
      out_.set(last_name_of(path), portable_text(table_.at(path), value));
    }
  }

  const KeyTable &table_;
  const std::vector<WrittenValue> &written_;
  std::map<std::string, const SweptValue *> values_;
  FileWriter out_;
};

} // namespace

std::string resolved_file(const KeyTable &table, const std::vector<WrittenValue> &written) {
  return ResolvedFile(table, written).text();
}

} // namespace galerkit
