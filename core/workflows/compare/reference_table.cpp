#include "reference_table.hpp"

#include <diphase/files.hpp>
#include <diphase/text.hpp>

#include <boost/algorithm/string/predicate.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <boost/algorithm/string/trim.hpp>
#include <fmt/core.h>

#include <charconv>
#include <sstream>

namespace diphase {
namespace {

struct Line {
  std::vector<std::string> cells;
  Location where;
};

std::vector<std::string> split_cells(const std::string& line, char separator) {
  std::vector<std::string> cells(1);
  bool is_quoted = false;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (line[at] == '"' && !(is_quoted && line.substr(at + 1).starts_with('"'))) {
      is_quoted = !is_quoted;
    } else if (line[at] == separator && !is_quoted) {
      cells.emplace_back();
    } else {
      cells.back() += line[at];
      at += line[at] == '"' ? 1 : 0;
    }
  }
  for (std::string& cell : cells) {
    boost::trim_if(cell, [](char letter) { return letter == ' ' || letter == '\t'; });
  }
  return cells;
}

/// The known name that `name` spells, in any case, or else `name` itself.
template <class Names>
std::string spelt_as_in(const Names& known, const std::string& name) {
  const auto match = std::ranges::find_if(known, [&](const auto& other) { return boost::iequals(name, other); });
  return match == known.end() || std::ranges::count(known, name) > 0 ? name : *match;
}

/// A spreadsheet's errors, such as #DIV/0! and #N/A, only look like comments.
bool is_comment(const std::string& first_cell) {
  const bool is_error = first_cell == "#N/A" || (first_cell.find(' ') == std::string::npos &&
                                                 (first_cell.ends_with('!') || first_cell.ends_with('?')));
  return first_cell.starts_with('#') && !is_error;
}

/// The header and the rows below it. The header is the first line with a column x, under any usual separator.
std::vector<Line> table_lines(const std::string& text, const std::filesystem::path& file) {
  std::istringstream stream(text);
  std::vector<Line> lines;
  char separator = 0;
  int number = 0;
  for (std::string line; std::getline(stream, line);) {
    ++number;
    for (const char candidate : {',', ';', '\t'}) {
      if (separator == 0 && std::ranges::any_of(split_cells(line, candidate), [](const std::string& cell) {
            return boost::iequals(cell, axis_names[0]);
          })) {
        separator = candidate;
      }
    }
    if (separator == 0) {
      continue;
    }
    if (auto cells = split_cells(line, separator);
        !is_comment(cells.front()) && !std::ranges::all_of(cells, &std::string::empty)) {
      lines.push_back({std::move(cells), {file.string(), number}});
    }
  }
  if (lines.size() < 2) {
    throw InputError(Location{file.string()}, "this holds no table. It needs a header such as "
                                              "'x,density,pressure', and rows of numbers below.");
  }
  return lines;
}

/// `decimal_mark` is that of the table so far, or 0. Both marks in one table could be those of thousands.
double parse_cell(const Line& line, std::size_t column, char& decimal_mark) {
  std::string text = line.cells[column];
  if (text.empty()) {
    return std::numeric_limits<double>::quiet_NaN();
  }
  for (const char mark : {'.', ','}) {
    if (text.find(mark) != std::string::npos && std::exchange(decimal_mark, mark) == (mark == '.' ? ',' : '.')) {
      throw InputError(line.where, fmt::format("with '{}', in column {}, the table has both a decimal point and a "
                                               "decimal comma. Use one of them, and no mark for thousands.",
                                               text, column + 1));
    }
  }
  std::ranges::replace(text, ',', '.');
  boost::replace_all(text, "\u2212", "-");
  text.erase(0, text.starts_with('+') ? 1 : 0);
  std::ranges::replace_if(text, [](char letter) { return letter == 'D' || letter == 'd'; }, 'e');
  double value = 0.0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size() || std::isinf(value)) {
    throw InputError(
        line.where,
        fmt::format(
            "'{}', in column {}, is not a number. Write it like 1.5e3, with no unit, or leave the cell empty.",
            line.cells[column], column + 1));
  }
  return value;
}

} // namespace

ReferenceSolution read_reference_table(const std::filesystem::path& file, const Layout& fields, int dimension) {
  constexpr std::size_t most_mebibytes = 64;
  return parse_reference_table(read_text(file, most_mebibytes), file, fields, dimension);
}

ReferenceSolution parse_reference_table(const std::string& text, const std::filesystem::path& file,
                                        const Layout& fields, int dimension) {
  const std::vector<Line> lines = table_lines(text, file);
  std::vector<std::string> header = lines.front().cells;
  for (std::string& name : header) {
    name = spelt_as_in(axis_names, spelt_as_in(fields.component_names(), name));
  }
  const Location& header_where = lines.front().where;
  const auto column_of = [&](const std::string& name) {
    if (std::ranges::count(header, name) != 1) {
      throw InputError(header_where, fmt::format("the header must have exactly one column '{}'.", name));
    }
    return static_cast<std::size_t>(std::ranges::find(header, name) - header.begin());
  };

  ReferenceSolution reference{.name = file.filename().string()};
  std::vector<std::string> unused;
  for (const std::string& name : header) {
    if (std::ranges::count(fields.component_names(), name) > 0) {
      reference.fields.push_back(name);
    } else if (!name.empty() && std::ranges::count(axis_names, name) == 0) {
      unused.push_back(name);
    }
  }
  if (reference.fields.empty()) {
    throw InputError(header_where, fmt::format("no column names a field. The fields are {}.",
                                               quoted_list(fields.component_names())));
  }
  if (!unused.empty()) {
    warn(header_where, fmt::format("no field is called {}, so that is not compared.", quoted_list(unused, "or")));
  }

  reference.values = Buffer(static_cast<Index>(lines.size()) - 1, static_cast<int>(reference.fields.size()));
  char decimal_mark = 0;
  for (const Line& line : std::span(lines).subspan(1)) {
    if (line.cells.size() != header.size()) {
      throw InputError(line.where, fmt::format("this row has {} cells, and the header {}. Give each row as many. "
                                               "With decimal commas, separate them by semicolons.",
                                               line.cells.size(), header.size()));
    }
    for (int field = 0; field < reference.values.width(); ++field) {
      reference.values[field][reference.points.size()] =
          parse_cell(line, column_of(reference.fields[field]), decimal_mark);
    }
    Point& position = reference.points.emplace_back();
    for (int axis = 0; axis < dimension; ++axis) {
      position[axis] = parse_cell(line, column_of(axis_names[axis]), decimal_mark);
      if (std::isnan(position[axis])) {
        throw InputError(line.where,
                         fmt::format("this row has no {}. Give it one, or remove it.", axis_names[axis]));
      }
    }
  }
  for (int field = 0; field < reference.values.width(); ++field) {
    if (std::ranges::all_of(std::span(reference.values[field], reference.points.size()),
                            [](double value) { return std::isnan(value); })) {
      throw InputError(header_where, fmt::format("the column '{}' has no values. Fill it, or remove it.",
                                                 reference.fields[field]));
    }
  }
  return reference;
}

} // namespace diphase
