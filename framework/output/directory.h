#pragma once

#include <functional>
#include <memory>
#include <string>

namespace galerkit {

/// A study's output directory, held by one process. It keeps a list of the files that galerkit
/// wrote there, and deletes or replaces no others.
class OutputDirectory {
public:
  /// Creates and locks the directory. Throws InputError if it cannot be written, or if another run
  /// holds it. Nothing in it is changed yet.
  explicit OutputDirectory(const std::string &path);
  ~OutputDirectory();

  const std::string &path() const;
  /// Deletes what earlier runs wrote.
  void clear();
  /// Throws InputError if someone else's file has a name that is `wanted`.
  void require_free(const std::function<bool(const std::string &name)> &wanted);
  /// Records a file that is about to be written by other means, and returns its path. Throws
  /// InputError if a file of that name exists and is not galerkit's.
  std::string claim(const std::string &name);
  /// Claims a file and replaces it atomically.
  void write(const std::string &name, const std::string &content);
  /// Deletes a file if it is galerkit's.
  void remove(const std::string &name);

private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Replaces a file so that a reader, a full disk or a kill leaves the old content or the new.
/// Throws std::runtime_error with the path and the system's reason.
void write_atomically(const std::string &path, const std::string &content);

} // namespace galerkit
