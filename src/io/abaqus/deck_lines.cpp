#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.allowance;
import faceplex.io.deck_lines;
import faceplex.io.input_file;
import faceplex.io.scanner;
import faceplex.io.text;
import faceplex.io.keywords;
import faceplex.io.notes;

namespace faceplex::io {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_include_depth = 16;

/// Cuts a line at its commas, other than those in quotes.
void split(std::string_view line, std::vector<std::string_view>& fields) {
  fields.clear();
  bool quoted = false;
  std::size_t start = 0;
  for (std::size_t i = 0; i <= line.size(); ++i) {
    if (i < line.size() && line[i] == '"') quoted = !quoted;
    if (i < line.size() && (quoted || line[i] != ',')) continue;
    fields.push_back(trimmed(line.substr(start, i - start)));
    start = i + 1;
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
}

/// After a comma, people go on with parameters or start on the data.
bool continues_keyword(std::string_view line) {
  const std::string first = keyword_form(line.substr(0, line.find(',')));
  if (line.starts_with('*')) return false;
  const auto is_short_for = [&](std::string_view word) {
    return first.size() >= 3 && word.starts_with(first);
  };
  return first.find('=') != std::string::npos || is_short_for("GENERATE") || first == "INTERNAL" ||
         first == "UNSORTED" || (first.size() > 5 && is_short_for("SOLIDELEMENTNUMBERING"));
}

fs::path folder_of(const InputFile& file) { return fs::absolute(file.name()).parent_path(); }

} // namespace

DeckLines::DeckLines(const InputFile& file, const ReadOptions& options, Allowance& allowance,
                     Notes& notes)
    : options_(options), allowance_(allowance), notes_(notes), sources_{{&file, Scanner(file)}},
      line_file_(&file), line_(file.contents()) {}

/// Moves to the start of the next line that is neither blank nor a comment.
bool DeckLines::find_line() {
  for (;;) {
    assert(!sources_.empty());
    Scanner& in = sources_.back().in;
    if (in.more()) {
      if (!in.rest().starts_with("**")) return true;
      in.line();
    } else {
      if (sources_.size() == 1) return false;
      sources_.pop_back();
    }
  }
}

void DeckLines::take_line() {
  line_file_ = sources_.back().file;
  line_ = sources_.back().in.line();
  split(line_, fields_);
}

void DeckLines::add_parameter(Keyword& keyword, std::string_view field) const {
  const std::size_t equals = std::min(field.find('='), field.size());
  const std::string word = keyword_form(field.substr(0, equals));
  const std::vector<std::string_view> meant = parameters_like(keyword.name, word);
  if (meant.size() > 1) fail("the parameter ", quote(word), " may be any of ", meant);
  const std::string name = meant.empty() ? word : std::string(meant[0]);
  const std::string_view text = trimmed(field.substr(std::min(equals + 1, field.size())));
  std::string& value = keyword.parameters[name] = as_utf8(unquoted(text));
  if (unquoted(text) == text && name != "INPUT") std::erase_if(value, is_blank);
}

Keyword DeckLines::take_keyword() {
  take_line();
  assert(!fields_.empty() && fields_[0].starts_with('*'));
  const FullKeyword full = full_keyword(keyword_form(fields_[0].substr(1)));
  if (full.is_assumed) note("short keywords", quote(fields_[0]), " is taken for *", full.name);
  Keyword keyword{full.name, {}};
  for (std::size_t first = 1;; first = 0) {
    for (std::size_t i = first; i < fields_.size(); ++i) add_parameter(keyword, fields_[i]);
    Scanner ahead = sources_.back().in;
    while (ahead.more() && ahead.rest().starts_with("**")) ahead.line();
    if (!ends_in_comma() || !continues_keyword(ahead.line())) return keyword;
    find_line();
    take_line();
  }
}

bool DeckLines::next_data() {
  while (!pending_ && find_line()) {
    if (!sources_.back().in.rest().starts_with('*')) {
      take_line();
      if (!fields_.empty()) return true;
      ++num_empty_lines_;
    } else if (Keyword keyword = take_keyword(); keyword.name == "INCLUDE") {
      include(keyword["INPUT"]);
    } else {
      pending_ = std::move(keyword);
    }
  }
  return false;
}

std::optional<Keyword> DeckLines::next_keyword() {
  while (next_data()) {
  }
  return std::exchange(pending_, std::nullopt);
}

/// Looks beside the deck, where Abaqus would run, and then beside the file that names it.
fs::path DeckLines::locate(const std::string& name) const {
  const fs::path top = folder_of(*sources_.front().file);
  for (const fs::path& folder : {top, folder_of(*line_file_)}) {
    std::error_code error;
    fs::path path = fs::weakly_canonical(folder / name, error);
    const fs::path inside = path.lexically_relative(fs::weakly_canonical(top, error));
    if (options_.confine_includes && (inside.empty() || *inside.begin() == "..")) continue;
    if (fs::is_regular_file(path, error)) return path;
  }
  fail("the included file ", quote(name), " is not found",
       options_.confine_includes ? " within the deck's folder" : "");
}

void DeckLines::include(std::string name) {
  if (sources_.size() > max_include_depth)
    fail("files include each other more than ", max_include_depth, " deep: does ", quote(name),
         " include itself?");
  std::ranges::replace(name, '\\', '/');
  const fs::path path = locate(name);
  const auto [entry, is_new] = included_.try_emplace(path, path);
  const InputFile& file = entry->second;
  if (is_new) allowance_.add_input(file.contents().size());
  // Finding a file takes about as long as reading this many bytes.
  constexpr std::size_t overhead = 2000;
  allowance_.spend(file.contents().size() + overhead, 1,
                   message("the included file ", quote(name)));
  sources_.push_back({&file, Scanner(file)});
}

} // namespace faceplex::io
