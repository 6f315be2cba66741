// Runs every test whose file or name contains the argument, or all of them if there is none.
#include <exception>
#include <iostream>
#include <vector>

#include "testing/test.hpp"

namespace feynbench::testing {
namespace {

struct Test {
  std::string name;  // With its file.
  void (*body)();
};

// Not a std::exception, so that neither CHECK_THROWS nor the code under test can catch it.
struct Failure {
  std::string message;
};

std::vector<Test>& all_tests() {
  static std::vector<Test> tests;
  return tests;
}

bool passes(const Test& test) {
  std::string message;
  try {
    test.body();
    return true;
  } catch (const Failure& failure) {
    message = failure.message;
  } catch (const std::exception& error) {
    message = std::string("unexpected exception: ") + error.what();
  }
  std::cerr << "FAILED " << test.name << "\n  " << message << '\n';
  return false;
}

}  // namespace

Registration::Registration(const char* file, const char* name, void (*body)()) {
  all_tests().push_back({std::string(file) + ": " + name, body});
}

void fail(const char* file, int line, const std::string& message) {
  throw Failure{std::string(file) + ":" + std::to_string(line) + ": " + message};
}

void check_near(std::complex<double> actual, std::complex<double> expected, double tolerance,
                const char* expression, const char* file, int line) {
  if (std::abs(actual - expected) <= tolerance) return;
  fail(file, line,
       expression + (" is " + describe(actual) + ", not within " + describe(tolerance) + " of " +
                     describe(expected)));
}

}  // namespace feynbench::testing

int main(int argument_count, char** arguments) {
  using namespace feynbench::testing;
  const std::string wanted = argument_count > 1 ? arguments[1] : "";
  int passed = 0;
  int failed = 0;
  for (const Test& test : all_tests()) {
    if (test.name.find(wanted) == std::string::npos) continue;
    ++(passes(test) ? passed : failed);
  }
  std::cout << passed << " passed, " << failed << " failed\n";
  return passed > 0 && failed == 0 ? 0 : 1;
}
