#include "base/parallel.h"

#include "base/communicator.h"

#include <algorithm>
#include <numeric>

namespace galerkit::parallel {
namespace {

bool alone = false;
Traffic sent;

void reduce(double *values, int n, MPI_Op op) {
  if (size() == 1)
    return;
  ++sent.reductions;
  MPI_Allreduce(MPI_IN_PLACE, values, n, MPI_DOUBLE, op, communicator());
}

} // namespace

MPI_Comm communicator() {
  return alone ? MPI_COMM_SELF : MPI_COMM_WORLD;
}

int rank() {
  int value = 0;
  MPI_Comm_rank(communicator(), &value);
  return value;
}

int size() {
  int value = 1;
  MPI_Comm_size(communicator(), &value);
  return value;
}

Alone::Alone() : was_alone_(std::exchange(alone, true)) {}
Alone::~Alone() {
  alone = was_alone_;
}

void sum(double *values, int n) {
  reduce(values, n, MPI_SUM);
}

double sum(double value) {
  sum(&value, 1);
  return value;
}

double max(double value) {
  reduce(&value, 1, MPI_MAX);
  return value;
}

double min(double value) {
  return -max(-value);
}

double sum_on_node(double value) {
  if (size() == 1)
    return value;
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(communicator(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, node);
  MPI_Comm_free(&node);
  return value;
}

std::string all_gather_bytes(const void *data, std::size_t bytes) {
  const int length = static_cast<int>(bytes);
  std::vector<int> lengths(size()), starts(size() + 1, 0);
  MPI_Allgather(&length, 1, MPI_INT, lengths.data(), 1, MPI_INT, communicator());
  std::partial_sum(lengths.begin(), lengths.end(), starts.begin() + 1);
  std::string all(starts.back(), '\0');
  MPI_Allgatherv(data, length, MPI_BYTE, all.data(), lengths.data(), starts.data(), MPI_BYTE,
                 communicator());
  return all;
}

std::string first_text(const std::string &text) {
  const double first = min(text.empty() ? size() : rank());
  if (first == size())
    return "";
  return all_gather_bytes(text.data(), first == rank() ? text.size() : 0);
}

void transfer(const std::vector<Parcel> &outgoing, const std::vector<Parcel> &incoming) {
  constexpr int tag = 7301;
  std::vector<MPI_Request> requests(outgoing.size() + incoming.size());
  MPI_Request *request = requests.data();
  for (const Parcel &parcel : incoming)
    MPI_Irecv(parcel.data, static_cast<int>(parcel.bytes), MPI_BYTE, parcel.rank, tag,
              communicator(), request++);
  for (const Parcel &parcel : outgoing) {
    MPI_Isend(parcel.data, static_cast<int>(parcel.bytes), MPI_BYTE, parcel.rank, tag,
              communicator(), request++);
    ++sent.messages;
    sent.bytes += static_cast<std::int64_t>(parcel.bytes);
  }
  MPI_Waitall(count(requests), requests.data(), MPI_STATUSES_IGNORE);
}

std::vector<Parcel> announce(const std::vector<Parcel> &outgoing) {
  std::vector<std::uint64_t> to(size(), 0), from(size(), 0);
  for (const Parcel &parcel : outgoing)
    to[parcel.rank] = parcel.bytes;
  MPI_Alltoall(to.data(), 1, MPI_UINT64_T, from.data(), 1, MPI_UINT64_T, communicator());
  std::vector<Parcel> incoming;
  for (int sender = 0; sender < size(); ++sender)
    if (from[sender] > 0)
      incoming.push_back({sender, nullptr, from[sender]});
  return incoming;
}

Traffic traffic() {
  return sent;
}

} // namespace galerkit::parallel
