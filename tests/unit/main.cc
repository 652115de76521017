// unit_tests [test_FILE.cc] [GoogleTest's flags]: runs the tests of one file, or all of them.

#include <wform/base/communicator.h>

#include <gtest/gtest.h>

#include <filesystem>
#include <iostream>

namespace
{
/// The GoogleTest filter that selects the tests which a file defines.
std::string filter_for(const std::string &file)
{
  std::string filter;
  const testing::UnitTest &all = *testing::UnitTest::GetInstance();
  for (int s = 0; s < all.total_test_suite_count(); ++s)
    for (int t = 0; t < all.GetTestSuite(s)->total_test_count(); ++t) {
      const testing::TestInfo &test = *all.GetTestSuite(s)->GetTestInfo(t);
      if (std::filesystem::path(test.file()).filename() == file)
        filter += std::string(test.test_suite_name()) + "." + test.name() + ":";
    }
  return filter;
}
} // namespace

int main(int argc, char **argv)
{
  const wform::ParallelEnvironment environment(argc, argv);
  testing::InitGoogleTest(&argc, argv);
  if (argc > 1) {
    const std::string filter = filter_for(argv[1]);
    if (filter.empty()) {
      std::cerr << "There are no tests in " << argv[1] << ".\n";
      return 1;
    }
    testing::GTEST_FLAG(filter) = filter;
  }
  return RUN_ALL_TESTS();
}
