#include "output/directory.h"

#include <galerkit/error.h>

#include <gtest/gtest.h>

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <map>
#include <random>
#include <sstream>

namespace galerkit {
namespace {

namespace fs = std::filesystem;
using Files = std::map<std::string, std::string>;

std::string content_of(const fs::path &path) {
  std::ostringstream content;
  content << std::ifstream(path).rdbuf();
  return content.str();
}

/// Makes writes fail beyond a size, as on a full disk.
class FileSizeLimit {
public:
  explicit FileSizeLimit(rlim_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit limit{bytes, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &limit);
  }
  ~FileSizeLimit() {
    setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

private:
  void (*handler_)(int);
  rlimit before_{};
};

class Directory : public testing::Test {
protected:
  void SetUp() override {
    std::string pattern = testing::TempDir() + "galerkit-XXXXXX";
    ASSERT_NE(mkdtemp(pattern.data()), nullptr);
    root = pattern;
    out = root / "out";
    list = out / ".galerkit-files";
  }
  void TearDown() override { fs::remove_all(root); }

  void put(const std::string &name, const std::string &content) const {
    fs::create_directories((out / name).parent_path());
    std::ofstream(out / name) << content;
  }
  void append_to_list(const std::string &text) const { std::ofstream(list, std::ios::app) << text; }

  Files files() const {
    Files found;
    for (const auto &entry : fs::recursive_directory_iterator(out))
      if (entry.is_regular_file() && entry.path() != list)
        found[entry.path().lexically_relative(out)] = content_of(entry);
    return found;
  }

  fs::path root, out, list;
};

TEST_F(Directory, ListsEachFileOnce) {
  OutputDirectory directory(out);
  directory.write("summary.json", "1");
  directory.write("summary.json", "2");
  std::ofstream(directory.claim("figures/a b.png")) << "3";
  EXPECT_EQ(files(), (Files{{"summary.json", "2"}, {"figures/a b.png", "3"}}));
  EXPECT_EQ(content_of(list), "galerkit files 1\nsummary.json\nfigures/a b.png\n");
}

TEST_F(Directory, ClearsOnlyWhatEarlierRunsWrote) {
  OutputDirectory(out).write("fields-000.vtu", "old");
  put("fields-000.vtu.part", "torn");
  put("figures/a.png", "report");
  append_to_list("figures/a.png\n");
  put("fields-001.vtu", "mine");
  OutputDirectory directory(out);
  EXPECT_EQ(files().size(), 4u);
  directory.clear();
  EXPECT_EQ(files(), (Files{{"fields-001.vtu", "mine"}}));
  EXPECT_FALSE(fs::exists(out / "figures"));
}

TEST_F(Directory, SeesWhatTheReportAddsMeanwhile) {
  OutputDirectory directory(out);
  put("report.html", "old");
  append_to_list("report.html\n");
  directory.write("report.html", "new");
  EXPECT_EQ(files(), (Files{{"report.html", "new"}}));
}

TEST_F(Directory, LeavesAUsersPartFileAlone) {
  put("table.csv.part", "mine");
  EXPECT_THROW(OutputDirectory(out).write("table.csv", ""), InputError);
  EXPECT_EQ(files(), (Files{{"table.csv.part", "mine"}}));
}

TEST_F(Directory, NeverReachesOutside) {
  put("../elsewhere/a", "mine");
  put("../b", "mine");
  OutputDirectory directory(out);
  fs::create_directory_symlink(root / "elsewhere", out / "figures");
  fs::create_symlink(root / "b", out / "link");
  append_to_list("../b\n" + (root / "b").string() + "\nfigures/a\nlink\n.\n.galerkit-files\n");
  EXPECT_THROW(directory.claim("figures/a"), InputError);
  EXPECT_THROW(directory.claim("link"), InputError);
  EXPECT_THROW(directory.claim("../b"), std::invalid_argument);
  directory.remove("../b");
  directory.clear();
  EXPECT_EQ(content_of(root / "elsewhere/a"), "mine");
  EXPECT_EQ(content_of(out / "link"), "mine");
  EXPECT_TRUE(fs::exists(list));
}

TEST_F(Directory, IgnoresALineThatWasCutShort) {
  put(".galerkit-files", "galerkit files 1\nfields");
  put("fields", "mine");
  OutputDirectory(out).write("a", "");
  OutputDirectory(out).clear();
  EXPECT_EQ(files(), (Files{{"fields", "mine"}}));
}

TEST_F(Directory, RefusesAListOfAnotherVersion) {
  put(".galerkit-files", "galerkit files 2\na");
  EXPECT_THROW(OutputDirectory{out}, InputError);
  EXPECT_EQ(content_of(list), "galerkit files 2\na");
}

TEST_F(Directory, RefusesAPathThroughAFile) {
  put("file", "");
  EXPECT_THROW(OutputDirectory(out / "file"), InputError);
  EXPECT_THROW(OutputDirectory(out / "file/below"), InputError);
  EXPECT_THROW(OutputDirectory(""), InputError);
}

TEST_F(Directory, RefusesAReadOnlyDirectory) {
  if (geteuid() == 0)
    GTEST_SKIP() << "root may write anywhere";
  OutputDirectory(out).clear();
  fs::permissions(out, fs::perms::owner_read | fs::perms::owner_exec);
  EXPECT_THROW(OutputDirectory{out}, InputError);
  fs::permissions(out, fs::perms::owner_all);
}

TEST_F(Directory, KeepsFinishedResultsWhenTheDiskFills) {
  OutputDirectory directory(out);
  directory.write("summary.json", "finished");
  const std::string listed = content_of(list);
  {
    const FileSizeLimit limit(listed.size() + 3);
    EXPECT_THROW(directory.write("summary.json", std::string(1000, 'x')), std::runtime_error);
    EXPECT_THROW(directory.claim("fields-000.vtu"), std::runtime_error);
  }
  EXPECT_EQ(files(), (Files{{"summary.json", "finished"}}));
  EXPECT_EQ(content_of(list), listed);
}

TEST_F(Directory, IsHeldByOneRunUntilThatIsKilled) {
  const pid_t run = fork();
  ASSERT_GE(run, 0);
  if (run == 0) {
    OutputDirectory directory(out);
    directory.clear();
    directory.write("summary.json", "finished");
    raise(SIGSTOP);
    _exit(0);
  }
  waitpid(run, nullptr, WUNTRACED);
  EXPECT_THROW(OutputDirectory{out}, InputError);
  kill(run, SIGKILL);
  waitpid(run, nullptr, 0);
  EXPECT_NO_THROW(OutputDirectory{out});
  EXPECT_EQ(files(), (Files{{"summary.json", "finished"}}));
}

TEST_F(Directory, NoSequenceOfOperationsTouchesAUsersFile) {
  const std::string names[] = {"a", "aa", "b.vtu", "figures/a", "figures/b"};
  std::mt19937 random(5);
  Files own, users;
  auto directory = std::make_unique<OutputDirectory>(out);
  for (int step = 0; step < 600; ++step) {
    const std::string &name = names[random() % std::size(names)], text = std::to_string(step);
    const unsigned action = random() % 10;
    if (action < 3 && users.count(name) > 0) {
      EXPECT_THROW(directory->write(name, text), InputError);
    } else if (action < 3) {
      directory->write(name, own[name] = text);
    } else if (action < 5) {
      directory->remove(name);
      own.erase(name);
    } else if (action == 5) {
      directory->clear();
      own.clear();
    } else if (action == 6) {
      directory.reset();
      directory = std::make_unique<OutputDirectory>(out);
    } else if (users.erase(name) > 0) {
      fs::remove(out / name);
    } else if (own.count(name) == 0) {
      put(name, users[name] = text);
    }
    Files expected = own;
    expected.insert(users.begin(), users.end());
    ASSERT_EQ(files(), expected) << "step " << step;
  }
}

} // namespace
} // namespace galerkit
