#include "base/signals.h"

#include "base/failure.h"
#include "base/parallel.h"

#include <csignal>

namespace galerkit {
namespace {

volatile std::sig_atomic_t asked_to_stop = 0;

extern "C" void note_signal(int /*number*/) {
  asked_to_stop = 1;
}

} // namespace

void catch_stop_signals() {
  for (const int number : {SIGTERM, SIGINT, SIGUSR1}) {
    struct sigaction action = {};
    action.sa_handler = note_signal;
    action.sa_flags = number == SIGINT ? SA_RESTART | SA_RESETHAND : SA_RESTART;
    sigaction(number, &action, nullptr);
  }
  // Past a limit on file size, a write then fails with a message.
  std::signal(SIGXFSZ, SIG_IGN);
  // The study goes on when the reader of its log has left.
  std::signal(SIGPIPE, SIG_IGN);
}

bool stop_requested() {
  return parallel::any(asked_to_stop != 0);
}

void stop_if_requested() {
  if (stop_requested())
    throw Interrupted("Stopped by a signal. Finished runs are saved; --resume goes on from there.");
}

} // namespace galerkit
