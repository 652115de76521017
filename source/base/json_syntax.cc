// JSON, and what people add to it: comments, a last comma, and numbers such as 5/3 or .5. Boost's
// property tree would lose the lines, and recurses without a limit.

#include <wform/base/input_file.h>
#include <wform/base/text.h>

#include <boost/locale/encoding_utf.hpp>

#include <algorithm>
#include <charconv>

namespace wform
{
namespace
{
class JsonParser
{
public:
  JsonParser(const std::string &text, const std::shared_ptr<const InputSource> &source)
      : text(text), origin{source, 1}
  {}

  std::vector<InputNode> document()
  {
    if (!next_is("{"))
      expected("'{'");
    InputNode root = value(0);
    skip_blanks();
    if (at < text.size())
      expected("the end of the file");
    return std::move(root.children);
  }

private:
  bool here(const std::string_view token) const
  {
    return text.compare(at, token.size(), token) == 0;
  }

  void advance_to(std::size_t end)
  {
    for (end = std::min(end, text.size()); at < end; ++at)
      origin.line += text[at] == '\n' ? 1 : 0;
  }

  void skip_blanks()
  {
    for (;;) {
      advance_to(text.find_first_not_of(" \t\n", at));
      if (here("\xC2\xA0"))
        at += 2;
      else if (here("//"))
        advance_to(text.find('\n', at));
      else if (here("/*")) {
        const std::size_t end = text.find("*/", at + 2);
        if (end == std::string::npos)
          origin.reject("the comment has no end");
        advance_to(end + 2);
      } else
        return;
    }
  }

  bool next_is(const std::string_view token)
  {
    skip_blanks();
    return here(token);
  }

  bool take(const std::string_view token)
  {
    const bool found = next_is(token);
    at += found ? token.size() : 0;
    return found;
  }

  [[noreturn]] void expected(const std::string &what) const
  {
    const std::string found =
        at < text.size() ? "has " + in_quotes(text.substr(at, text.find('\n', at) - at)) : "ends";
    origin.reject("the JSON " + found + " where it needs " + what +
                  (at >= 2 ? decimal_comma_hint(text.substr(at - 2, 3)) : ""));
  }

  InputNode value(const unsigned int depth)
  {
    skip_blanks();
    if (depth > deepest_input_nesting)
      origin.reject("the JSON is nested more than " + std::to_string(deepest_input_nesting) +
                    " deep");
    InputNode node{InputNode::Kind::text, "", origin};
    if (take("{")) {
      node.kind = InputNode::Kind::group;
      while (goes_on(node, "}"))
        node.children.push_back(member(depth + 1));
    } else if (take("[")) {
      node.kind = InputNode::Kind::list;
      while (goes_on(node, "]"))
        node.children.push_back(value(depth + 1));
    } else if (take("\""))
      node.text = trimmed(string());
    else if (take("null"))
      node.kind = InputNode::Kind::null;
    else
      node.text = bare_word();
    return node;
  }

  /// Whether another item of `node` follows.
  bool goes_on(const InputNode &node, const std::string &closer)
  {
    if (!node.children.empty() && !take(",") && !here(closer))
      expected("',' or '" + closer + "'");
    return !take(closer);
  }

  InputNode member(const unsigned int depth)
  {
    if (!take("\""))
      expected("a name in double quotes");
    const Origin start = origin;
    std::string name = string();
    if (!take(":"))
      expected("':'");
    InputNode node = value(depth);
    node.name = std::move(name);
    node.origin = start;
    return node;
  }

  std::string bare_word()
  {
    const std::size_t start = at;
    while (at < text.size() && !here("//") && !here("/*") &&
           (std::isalnum(static_cast<unsigned char>(text[at])) != 0 ||
            std::string_view("+-.*/^").find(text[at]) != std::string_view::npos))
      ++at;
    if (at == start)
      expected("a value");
    return text.substr(start, at - start);
  }

  /// After the opening quote.
  std::string string()
  {
    std::string result;
    while (!here("\"")) {
      if (at == text.size() || text[at] == '\n')
        origin.reject("the string " + in_quotes(result) + " has no closing quote");
      result += text[at] == '\\' ? escaped() : std::string(1, text[at++]);
    }
    ++at;
    return result;
  }

  std::string escaped()
  {
    std::u16string units;
    for (; here("\\u"); at += 6) {
      const std::string digits = text.substr(at + 2, 4);
      unsigned int unit = 0;
      if (std::from_chars(digits.data(), digits.data() + digits.size(), unit, 16).ptr !=
          digits.data() + 4)
        expected("four hexadecimal digits after \\u");
      units += static_cast<char16_t>(unit);
    }
    if (!units.empty())
      try {
        return boost::locale::conv::utf_to_utf<char>(units, boost::locale::conv::stop);
      } catch (const boost::locale::conv::conversion_error &) {
        origin.reject("a \\u escape is half of a surrogate pair");
      }

    const std::size_t which = std::string_view("\"\\/bfnrt").find(text[at + 1]);
    if (which == std::string_view::npos)
      expected("an escape; a backslash itself is written \\\\");
    at += 2;
    return {"\"\\/\b\f\n\r\t"[which]};
  }

  const std::string &text;
  std::size_t at = 0;
  Origin origin;
};
} // namespace

std::vector<InputNode> parse_json(const std::string &text,
                                  const std::shared_ptr<const InputSource> &source)
{
  return JsonParser(text, source).document();
}
} // namespace wform
