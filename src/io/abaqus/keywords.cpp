import faceplex.std;
import faceplex.io.keywords;
import faceplex.io.text;

namespace faceplex::io {
namespace {

struct KnownKeyword {
  std::string_view name;
  /// The fewest letters that tell it from all of Abaqus's other keywords.
  std::size_t unique_from;
  /// The fewest that are taken for it, as the others with those letters only extend its name.
  std::size_t assumed_from;
  std::vector<std::string_view> parameters;
};

const std::vector<KnownKeyword>& known_keywords() {
  static const std::vector<KnownKeyword> keywords{
      {"NODE", 4, 3, {"INPUT", "NSET", "SYSTEM"}},
      {"ELEMENT", 7, 4, {"TYPE", "ELSET", "FILE", "INPUT", "OFFSET", "SOLIDELEMENTNUMBERING"}},
      {"ELSET", 3, 3, {"ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED"}},
      {"NSET", 2, 2, {"NSET", "ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED"}},
      {"SURFACE",
       7,
       3,
       {"NAME", "PROPERTY", "COMBINE", "CROP", "DEFINITION", "FILLETRADIUS", "INTERNAL",
        "REGIONTYPE", "TRIM", "TYPE", "MAXRATIO", "NOOFFSET", "NOTHICK", "SCALETHICK"}},
      {"SYSTEM", 3, 3, {}},
      {"PART", 4, 4, {"NAME"}},
      {"INSTANCE", 3, 3, {"NAME", "PART", "INSTANCE", "LIBRARY"}},
      {"INCLUDE", 4, 4, {"INPUT", "PASSWORD"}},
      {"ENDPART", 4, 4, {}},
      {"ENDINSTANCE", 4, 4, {}},
      {"FLUIDPROPERTY", 7, 7, {}},
      {"FLUIDCAVITY", 7, 7, {}},
      {"NGEN", 2, 2, {}},
      {"NFILL", 2, 2, {}},
      {"NCOPY", 2, 2, {}},
      {"NMAP", 2, 2, {}},
      {"ELGEN", 3, 3, {}},
      {"ELCOPY", 3, 3, {}},
      {"IMPORT", 6, 4, {}}};
  return keywords;
}

} // namespace

std::string keyword_form(std::string_view text) {
  std::string form = upper(text);
  std::erase_if(form, is_blank);
  return form;
}

FullKeyword full_keyword(const std::string& word) {
  for (const KnownKeyword& known : known_keywords())
    if (word.size() >= known.assumed_from && known.name.starts_with(word))
      return {std::string(known.name), word.size() < known.unique_from};
  return {word};
}

std::vector<std::string_view> parameters_like(std::string_view keyword, std::string_view word) {
  std::vector<std::string_view> found;
  const auto known = std::ranges::find(known_keywords(), keyword, &KnownKeyword::name);
  if (known == known_keywords().end() || word.empty()) return found;
  for (const std::string_view parameter : known->parameters) {
    if (parameter == word) return {parameter};
    if (parameter.starts_with(word)) found.push_back(parameter);
  }
  return found;
}

} // namespace faceplex::io
