#pragma once

#include <random>
#include <string>
#include <vector>

namespace wform::test
{
/// Damages a text in a few places. The seed is fixed, and --gtest_repeat goes on to new cases.
inline std::string mutated(std::string text, const std::vector<std::string> &words)
{
  static std::mt19937 random(7);
  const auto below = [](const std::size_t n) { return random() % n; };
  for (std::size_t left = 1 + below(3); left > 0; --left) {
    const std::size_t at = below(text.size() + 1);
    const std::size_t length = below(2) == 0 ? below(3) : below(40);
    switch (below(6)) {
    case 0:
      text.erase(at, length);
      break;
    case 1:
      text.replace(at, 1, 1, static_cast<char>(below(256)));
      break;
    case 2:
      text.replace(at, 1, 1, static_cast<char>('0' + below(10)));
      break;
    case 3:
      text.insert(at, text.substr(below(text.size() + 1), length));
      break;
    default:
      text.replace(at, below(3), words[below(words.size())]);
    }
  }
  return text;
}
} // namespace wform::test
