// deal.II's format: set, subsection, end and include, with # for comments and \ to join lines.

#include <wform/base/input_file.h>
#include <wform/base/names.h>
#include <wform/base/text.h>

#include <boost/algorithm/string/replace.hpp>

#include <sstream>

namespace wform
{
namespace
{
/// Takes off the comment. "\#" stands for "#" itself.
std::string statement_in(const std::string &line)
{
  std::string statement;
  for (std::size_t i = 0; i < line.size() && line[i] != '#'; ++i) {
    if (line.compare(i, 2, "\\#") == 0)
      ++i;
    statement += line[i] == '\t' || line[i] == '\f' || line[i] == '\v' ? ' ' : line[i];
  }

  // Text that is pasted from a page brings no-break spaces. A lone 0xA0 is that of Latin-1.
  boost::replace_all(statement, "\xC2\xA0", " ");
  for (std::size_t i = 0; i < statement.size(); ++i)
    if (statement[i] == '\xA0' && (i == 0 || static_cast<unsigned char>(statement[i - 1]) < 0x80))
      statement[i] = ' ';
  return trimmed(statement);
}

class PrmParser
{
public:
  void take(const std::string &statement, const Origin &origin)
  {
    if (statement.empty())
      return;
    const std::string word = statement.substr(0, statement.find(' '));
    const std::string keyword = folded(word);
    const std::string rest = trimmed(statement.substr(word.size()));

    if (keyword == "set")
      take_value(rest, origin);
    else if (keyword == "include")
      open.back().children.push_back({InputNode::Kind::text, keyword, origin, rest});
    else if (keyword == "subsection")
      enter(rest, origin);
    else if (keyword == "end" && rest.empty())
      leave(origin);
    else if (statement.find('=') != std::string::npos)
      origin.reject(in_quotes(statement) + " does not start with 'set'");
    else if (keyword == "end")
      origin.reject("'end' must stand alone, but is followed by " + in_quotes(rest));
    else
      origin.reject(in_quotes(word) + " is not a keyword" +
                    nearest_name_hint(word, {"set", "subsection", "end", "include"}));
  }

  std::vector<InputNode> finish()
  {
    if (open.size() > 1)
      open.back().origin.reject("the subsection " + in_quotes(open.back().name) + " has no 'end'");
    return std::move(open[0].children);
  }

private:
  void take_value(const std::string &assignment, const Origin &origin)
  {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos)
      origin.reject(in_quotes("set " + assignment) + " is not of the form 'set Name = value'");
    open.back().children.push_back({InputNode::Kind::text, trimmed(assignment.substr(0, equals)),
                                    origin, trimmed(assignment.substr(equals + 1))});
  }

  void enter(const std::string &name, const Origin &origin)
  {
    if (open.size() > deepest_input_nesting)
      origin.reject("subsections are nested more than " + std::to_string(deepest_input_nesting) +
                    " deep");
    open.push_back({InputNode::Kind::group, name, origin});
  }

  void leave(const Origin &origin)
  {
    if (open.size() == 1)
      origin.reject("this 'end' has no subsection to close");
    open[open.size() - 2].children.push_back(std::move(open.back()));
    open.pop_back();
  }

  /// The top level, and the subsections that have not yet ended.
  std::vector<InputNode> open = std::vector<InputNode>(1);
};
} // namespace

std::vector<InputNode> parse_prm(const std::string &text,
                                 const std::shared_ptr<const InputSource> &source,
                                 std::vector<std::string> &warnings)
{
  PrmParser parser;
  std::istringstream in(text);
  unsigned int number = 0;
  for (std::string line; std::getline(in, line);) {
    const Origin origin{source, ++number};
    line = trimmed(line);
    bool in_comment = false;
    for (std::string part = line; !part.empty() && part.back() == '\\'; line += part) {
      in_comment = in_comment || statement_in(part + "x") == statement_in(part);
      line.pop_back();
      part = std::getline(in, part) ? trimmed(part) : "";
      ++number;
      if (in_comment && folded(part).rfind("set ", 0) == 0)
        warnings.push_back(Origin{source, number}.locate(
            "it counts as a comment, as the comment before it ends with a backslash"));
    }
    parser.take(statement_in(line), origin);
  }
  return parser.finish();
}
} // namespace wform
