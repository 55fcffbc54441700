#include "output/workspace.h"

#include "base/parallel.h"

#include <galerkit/error.h>

namespace galerkit {
namespace {

void on_root(const std::function<void()> &job) {
  fail_together([&] {
    if (parallel::is_root())
      job();
  });
}

} // namespace

void fail_together(const std::function<void()> &job) {
  std::string failure; // its kind, then its message
  try {
    job();
  } catch (const InputError &error) {
    failure = std::string("i") + error.what();
  } catch (const std::runtime_error &error) {
    failure = std::string("r") + error.what();
  }
  failure = parallel::first_text(failure);
  if (failure.empty())
    return;
  if (failure[0] == 'i')
    throw InputError(failure.substr(1));
  throw std::runtime_error(failure.substr(1));
}

std::string numbered(const std::string &stem, long long number, int digits) {
  const std::string text = std::to_string(number);
  return stem + "-" + std::string(std::max(digits - count(text), 0), '0') + text;
}

Workspace::Workspace(const std::string &path) : path_(path) {
  on_root([&] { directory_ = std::make_unique<OutputDirectory>(path); });
}

void Workspace::clear() {
  on_root([&] { directory_->clear(); });
}

void Workspace::remove(const std::string &name) {
  on_root([&] { directory_->remove(name); });
}

void Workspace::require_free(const std::function<bool(const std::string &name)> &wanted) {
  on_root([&] { directory_->require_free(wanted); });
}

void Workspace::claim(const std::vector<std::string> &names) {
  on_root([&] {
    for (const std::string &name : names)
      directory_->claim(name);
  });
}

void Workspace::write(const std::string &name, const std::string &content) {
  on_root([&] { directory_->write(name, content); });
}

} // namespace galerkit
