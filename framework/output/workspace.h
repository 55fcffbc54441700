#pragma once

#include "output/directory.h"

#include <functional>
#include <vector>

namespace galerkit {

/// An output directory for all ranks. Every function is collective, and fails on all ranks alike.
class Workspace {
public:
  explicit Workspace(const std::string &path);

  const std::string &path() const { return path_; }
  std::string path_of(const std::string &name) const { return path_ + "/" + name; }
  void clear();
  void remove(const std::string &name);
  void require_free(const std::function<bool(const std::string &name)> &wanted);
  /// Lists files that the caller is about to write.
  void claim(const std::vector<std::string> &names);
  /// Only the first rank's content counts.
  void write(const std::string &name, const std::string &content);

private:
  std::string path_;
  std::unique_ptr<OutputDirectory> directory_;
};

/// Runs a job without communication on each rank; if it throws on any, it throws on all.
void fail_together(const std::function<void()> &job);

/// "fields-007" for ("fields", 7).
std::string numbered(const std::string &stem, long long number, int digits = 3);

} // namespace galerkit
