#pragma once

#include "base/array.h"

#include <cstdint>
#include <cstring>
#include <map>
#include <string>
#include <type_traits>

namespace galerkit::parallel {

int rank();
int size();
inline bool is_root() {
  return rank() == 0;
}

/// While one lives, this rank works alone, as if it were the only one.
class Alone {
public:
  Alone();
  ~Alone();
  Alone(const Alone &) = delete;
  Alone &operator=(const Alone &) = delete;

private:
  bool was_alone_;
};

void sum(double *values, int n);
double sum(double value);
double max(double value);
double min(double value);
inline bool any(bool value) {
  return max(value ? 1 : 0) > 0;
}
/// The sum over the ranks that share this rank's memory.
double sum_on_node(double value);
/// Every rank's bytes, in the order of the ranks.
std::string all_gather_bytes(const void *data, std::size_t bytes);
/// The text of the lowest rank that has one, on every rank.
std::string first_text(const std::string &text);

template <typename T>
std::vector<T> all_gather(const std::vector<T> &items) {
  static_assert(std::is_trivially_copyable_v<T>);
  const std::string bytes = all_gather_bytes(items.data(), items.size() * sizeof(T));
  std::vector<T> all(bytes.size() / sizeof(T));
  std::copy(bytes.begin(), bytes.end(), reinterpret_cast<char *>(all.data()));
  return all;
}

/// Bytes to be sent to a rank, or received from it.
struct Parcel {
  int rank;
  void *data;
  std::size_t bytes;
};
void transfer(const std::vector<Parcel> &outgoing, const std::vector<Parcel> &incoming);
/// Tells every rank what it is about to receive, as parcels without data.
std::vector<Parcel> announce(const std::vector<Parcel> &outgoing);

/// Sends lists to ranks that do not expect them, and returns the received ones by sender.
template <typename T>
std::map<int, std::vector<T>> exchange(std::map<int, std::vector<T>> lists) {
  static_assert(std::is_trivially_copyable_v<T>);
  std::vector<Parcel> outgoing;
  for (auto &[target, items] : lists)
    if (!items.empty())
      outgoing.push_back({target, items.data(), items.size() * sizeof(T)});
  std::vector<Parcel> incoming = announce(outgoing);
  std::map<int, std::vector<T>> received;
  for (Parcel &parcel : incoming) {
    received[parcel.rank].resize(parcel.bytes / sizeof(T));
    parcel.data = received[parcel.rank].data();
  }
  transfer(outgoing, incoming);
  return received;
}

/// What this rank has sent so far, outside the libraries.
struct Traffic {
  std::int64_t messages = 0, bytes = 0, reductions = 0;
};
Traffic traffic();

} // namespace galerkit::parallel
