// The unit-test harness of the C++ code. A file `name.test.cpp` beside `name.cpp` holds tests:
//
//   TEST(the_identity_has_full_rank) {
//     CHECK_EQUAL(rank(identity(3)), 3);
//   }
//
// All such files are linked into one program, which `make test-native` builds and runs. The first
// check that fails ends its test.
#pragma once

#include <complex>
#include <sstream>
#include <string>

namespace feynbench::testing {

// Adds a test to those that the program runs.
struct Registration {
  Registration(const char* file, const char* name, void (*body)());
};

// Ends the running test as failed.
[[noreturn]] void fail(const char* file, int line, const std::string& message);

template <class Value>
std::string describe(const Value& value) {
  std::ostringstream text;
  text.precision(17);
  if constexpr (requires { text << value; }) {
    text << value;
  } else if constexpr (requires { value.begin(); }) {
    text << "[ ";
    for (const auto& item : value) text << describe(item) << ' ';
    text << ']';
  } else {
    text << "(not printable)";
  }
  return text.str();
}

// A test may compare a size with a plain literal, as in CHECK_EQUAL(rows.size(), 3).
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wsign-compare"
template <class Actual, class Expected>
void check_equal(const Actual& actual, const Expected& expected, const char* expression,
                 const char* file, int line) {
  if (actual == expected) return;
  fail(file, line, expression + (" is " + describe(actual) + ", not " + describe(expected)));
}
#pragma GCC diagnostic pop

void check_near(std::complex<double> actual, std::complex<double> expected, double tolerance,
                const char* expression, const char* file, int line);

}  // namespace feynbench::testing

#define TEST(name)                                                                     \
  static void test_##name();                                                           \
  static const ::feynbench::testing::Registration registration_##name(__FILE__, #name, \
                                                                      test_##name);    \
  static void test_##name()

#define CHECK(...)        \
  ((__VA_ARGS__) ? void() \
                 : ::feynbench::testing::fail(__FILE__, __LINE__, #__VA_ARGS__ " is false"))

#define CHECK_EQUAL(actual, ...) \
  ::feynbench::testing::check_equal((actual), (__VA_ARGS__), #actual, __FILE__, __LINE__)

// For real or complex numbers. The tolerance is absolute, and NaN is near nothing.
#define CHECK_NEAR(actual, expected, tolerance) \
  ::feynbench::testing::check_near((actual), (expected), (tolerance), #actual, __FILE__, __LINE__)

#define CHECK_THROWS(expression, Exception)                                                   \
  do {                                                                                        \
    try {                                                                                     \
      static_cast<void>(expression);                                                          \
    } catch (const Exception&) {                                                              \
      break;                                                                                  \
    }                                                                                         \
    ::feynbench::testing::fail(__FILE__, __LINE__, #expression " did not throw " #Exception); \
  } while (false)
