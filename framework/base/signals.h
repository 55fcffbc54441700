#pragma once

namespace galerkit {

/// Makes SIGTERM, SIGINT and SIGUSR1 ask for an orderly stop. A second SIGINT ends the process.
void catch_stop_signals();
/// Collective: whether any rank has been asked to stop.
bool stop_requested();
/// Collective. Throws Interrupted if so.
void stop_if_requested();

} // namespace galerkit
