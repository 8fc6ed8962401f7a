#include <cassert>

#include <fstream>

#include <pugixml.hpp>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.format;
import faceplex.io.hdf5_file;
import faceplex.io.scanner;
import faceplex.io.text;
import faceplex.io.vtk_numbers;
import faceplex.io.xdmf_document;

namespace faceplex::io {
namespace {

using Node = pugi::xml_node;
using Nodes = std::vector<Node>;
using Element = XdmfDocument::Element;

/// Includes, references and data items may lie this deep within one another.
constexpr int deepest = 16;

Node node_of(Element element) { return Node(static_cast<pugi::xml_node_struct*>(element)); }

std::string_view local_name(Node node) {
  const std::string_view name = node.name();
  return name.substr(name.find(':') + 1);
}

/// The words of a text, between blanks and the characters of `separators`.
std::vector<std::string_view> words_of(std::string_view text, std::string_view separators = "") {
  std::vector<std::string_view> words;
  for (std::size_t start = 0, at = 0; at <= text.size(); ++at) {
    if (at < text.size() && !is_blank(text[at]) &&
        separators.find(text[at]) == std::string_view::npos)
      continue;
    if (at > start) words.push_back(text.substr(start, at - start));
    start = at + 1;
  }
  return words;
}

/// Whether a path only goes down, and tests each element by itself, so that it costs one pass.
bool is_cheap_path(std::string_view path) {
  if (path.size() > 400) return false;
  std::string bare;
  for (char quote = 0; const char c : path) {
    if (quote == 0 && !is_blank(c)) bare += c;
    if (c == quote || (quote == 0 && (c == '"' || c == '\''))) quote = quote == 0 ? c : '\0';
  }
  if (bare.find("-self::") != std::string::npos) return false;
  for (std::size_t at = bare.find("self::"); at != std::string::npos; at = bare.find("self::", at))
    bare.erase(at, 6);
  for (int depth = 0; const char c : bare) {
    depth += c == '[' ? 1 : c == ']' ? -1 : 0;
    if (depth > 1 || (depth > 0 && c == '/')) return false;
  }
  return bare.find("//") == bare.rfind("//") && bare.find_first_of(":|") == std::string::npos &&
         bare.find("..") == std::string::npos;
}

struct Source {
  explicit Source(InputFile input) : file(std::move(input)) {}

  InputFile file;
  pugi::xml_document document;
  std::map<std::string, Nodes> selections;
};

class Document final : public XdmfDocument {
public:
  explicit Document(Reading& reading) : reading_(reading), main_(parsed(reading.file)) {}

  Element root() override { return main_.document.document_element().internal_object(); }

  std::vector<Element> children(Element parent, std::string_view name) override {
    std::vector<Element> found;
    for (const Node node : node_of(parent).children()) collect(node, name, 0, found);
    return found;
  }

  Element child(Element parent, std::string_view name) override {
    for (const Node node : node_of(parent).children()) {
      reading_.allowance.spend(1, 1, "its elements");
      if (node.name() == name) return referred(node).internal_object();
    }
    const std::vector<Element> found = children(parent, name);
    return found.empty() ? nullptr : found[0];
  }

  [[nodiscard]] std::string
  attribute(Element element, std::initializer_list<std::string_view> names) const override {
    for (const std::string_view name : names)
      for (const pugi::xml_attribute each : node_of(element).attributes()) {
        reading_.allowance.spend(1, 1, "its attributes");
        if (upper(std::string_view(each.name()).substr(0, 32)) != upper(name)) continue;
        const std::string_view value = each.value();
        reading_.allowance.spend(value.size(), 1, "its attributes");
        return as_utf8(trimmed(value));
      }
    return {};
  }

  [[nodiscard]] Extents counts(Element element,
                               std::initializer_list<std::string_view> names) const override {
    return counts_in(node_of(element), attribute(element, names));
  }

  bool can_evaluate(Element item) override {
    const std::string kind = upper(attribute(item, {"ItemType", "Type"}));
    if (kind != "FUNCTION") return kind.empty() || kind == "UNIFORM" || kind == "HYPERSLAB";
    const std::string function = upper(attribute(item, {"Function"}));
    const std::vector<std::string_view> words = words_of(function, "(),");
    for (std::size_t i = 1; i < words.size(); ++i)
      if (words[i] != message("$", i - 1)) return false;
    return words.size() > 1 && words[0] == "JOIN";
  }

  Numbers numbers(Element item) override { return evaluate(item, 0); }

  [[nodiscard]] std::string place_of(Element element) const override {
    return place_in(source_of(node_of(element)).file, node_of(element).offset_debug());
  }

private:
  [[nodiscard]] std::string place_in(const InputFile& file, std::ptrdiff_t offset) const {
    return message(
        file.name() == reading_.file.name() ? "" : reading_.file.name() + ": ",
        Scanner(file).place(file.contents().data() +
                            std::clamp<std::ptrdiff_t>(offset, 0, std::ssize(file.contents()))));
  }

  [[noreturn]] void fail(Element element, const std::string& cause) const {
    throw FileError(message(place_of(element), ": ", cause));
  }

  Source& parsed(InputFile file) {
    Source& source = sources_.emplace_back(std::move(file));
    const std::string_view text = source.file.contents();
    const auto result = source.document.load_buffer(
        text.data(), text.size(), pugi::parse_default & ~pugi::parse_eol, pugi::encoding_utf8);
    if (!result)
      throw FileError(message(place_in(source.file, result.offset),
                              ": the XML is cut short or malformed: ", result.description()));
    by_root_[source.document.root()] = &source;
    return source;
  }

  [[nodiscard]] Source& source_of(Node node) const { return *by_root_.at(node.root()); }

  [[nodiscard]] Extents counts_in(Node node, std::string_view text) const {
    Extents values;
    for (const std::string_view word : words_of(text)) {
      const auto value = index_below(parse_real(word).value_or(-1), std::size_t{1} << 48U);
      if (!value) fail(node.internal_object(), message(quote(word), " is not a count"));
      values.push_back(*value);
    }
    return values;
  }

  const Nodes& select(Source& source, const std::string& path, Node asker) {
    const auto [entry, is_new] = source.selections.try_emplace(path);
    if (!is_new) return entry->second;
    if (!is_cheap_path(path))
      fail(asker.internal_object(),
           message("the path ", quote(path),
                   " is past the limit: it may only go down, and have one //"));
    reading_.allowance.spend(source.file.contents().size(),
                             path.find("//") == std::string::npos ? 1.0 / 256 : 1.0 / 16,
                             "its paths");
    try {
      for (const pugi::xpath_node& found : source.document.select_nodes(path.c_str()))
        if (found.node().type() == pugi::node_element) entry->second.push_back(found.node());
    } catch (const pugi::xpath_exception& error) {
      fail(asker.internal_object(),
           message("the path ", quote(path), " is malformed: ", error.what()));
    }
    if (entry->second.empty())
      fail(asker.internal_object(), message("the path ", quote(path), " leads to no element"));
    return entry->second;
  }

  Nodes included(Node include) {
    Source* source = &source_of(include);
    if (const std::string name = attribute(include.internal_object(), {"href"}); !name.empty()) {
      const std::filesystem::path path = reading_.named_file(source->file.name(), name, false);
      std::error_code error;
      Source*& known = by_path_[std::filesystem::weakly_canonical(path, error)];
      source = known != nullptr ? known : known = &parsed(InputFile(path));
    }
    const std::string pointer = attribute(include.internal_object(), {"xpointer"});
    if (pointer.empty()) return {source->document.document_element()};
    const std::size_t open = pointer.find('(');
    if (open == std::string::npos || !pointer.ends_with(')'))
      fail(include.internal_object(), message("the xpointer ", quote(pointer), " is malformed"));
    std::string path = pointer.substr(open + 1, pointer.size() - open - 2);
    if (pointer.starts_with("element")) {
      const std::string places = std::exchange(path, {});
      for (const std::string_view place : words_of(places, "/")) append(path, "/*[", place, "]");
    }
    return select(*source, path, include);
  }

  void collect(Node node, std::string_view name, int depth, std::vector<Element>& found) {
    reading_.allowance.spend(1, 4, "its elements");
    if (depth > deepest) fail(node.internal_object(), "its includes go round in a circle");
    if (node.name() == name) found.push_back(referred(node).internal_object());
    if (local_name(node) != "include") return;
    for (const Node each : included(node)) collect(each, name, depth + 1, found);
  }

  Node referred(Node node) {
    for (int depth = 0; depth <= deepest; ++depth) {
      const std::string reference = attribute(node.internal_object(), {"Reference"});
      if (reference.empty()) return node;
      node = select(source_of(node),
                    upper(reference) == "XML" ? std::string(trimmed(node.text().get())) : reference,
                    node)[0];
    }
    fail(node.internal_object(), "its references go round in a circle");
  }

  /// The text names a file and a dataset, and maybe a slab: "a.h5:/x|start:stride:count:size".
  Numbers from_hdf(Node item, Slab slab) {
    std::string_view text = trimmed(item.text().get());
    if (const std::size_t bar = text.find('|'); bar != std::string_view::npos) {
      std::string_view rest = text.substr(bar + 1);
      for (Extents* part : {&slab.start, &slab.stride, &slab.count}) {
        *part = counts_in(item, rest.substr(0, rest.find(':')));
        rest.remove_prefix(std::min(rest.find(':'), rest.size() - 1) + 1);
      }
      text = text.substr(0, bar);
    }
    // A drive's letter has a colon after it too.
    const std::size_t colon = text.find(':', 2);
    if (colon == std::string_view::npos)
      fail(item.internal_object(),
           message(quote(text), " does not name a file and a dataset in it"));
    const std::filesystem::path path =
        reading_.named_file(source_of(item).file.name(), text.substr(0, colon), false);
    if (!hdf_ || path != hdf_path_) hdf_ = open_hdf5(hdf_path_ = path, reading_);
    return hdf_->numbers(std::string(trimmed(text.substr(colon + 1))), slab);
  }

  Numbers from_binary(Node item, std::size_t count) {
    const Element element = item.internal_object();
    const std::string kind = upper(attribute(element, {"NumberType", "DataType"}));
    const Extents precision = counts(element, {"Precision"});
    const std::size_t size = kind.ends_with("CHAR") ? 1 : precision.empty() ? 4 : precision[0];
    const NumberType* type = number_type(message(kind.starts_with('U')             ? "UINT"
                                                 : kind.empty() || kind == "FLOAT" ? "FLOAT"
                                                                                   : "INT",
                                                 8 * size));
    if (type == nullptr || !attribute(element, {"Compression"}).empty())
      fail(element, "its numbers are compressed, or of no known type");
    std::ifstream file(reading_.named_file(source_of(item).file.name(), item.text().get(), false),
                       std::ios::binary);
    const Extents seek = counts(element, {"Seek"});
    reading_.allowance.spend(count, 1, "its binary data");
    std::string bytes(count * size, '\0');
    if (!file.seekg(static_cast<std::streamoff>(seek.empty() ? 0 : seek[0]))
             .read(bytes.data(), std::ssize(bytes)))
      fail(element, message("the file ", quote(trimmed(item.text().get())), " is too short for ",
                            count, " numbers"));
    const std::string endian = upper(attribute(element, {"Endian"}));
    return type->decode(bytes,
                        endian == (std::endian::native == std::endian::little ? "BIG" : "LITTLE"));
  }

  Numbers from_text(Node item) {
    Numbers values;
    for (const Node text : item.children()) {
      if (text.type() != pugi::node_pcdata && text.type() != pugi::node_cdata) continue;
      const std::string_view all = text.value();
      reading_.allowance.spend(all.size(), 0.5, "its data items");
      for (const std::string_view word : words_of(all, ",")) {
        const auto value = parse_real(word);
        if (!value)
          fail(item.internal_object(),
               message("the data item holds ", quote(word), ", which is not a number"));
        values.push_back(*value);
      }
    }
    return values;
  }

  /// HDF5 selects a slab itself. Otherwise the places of the values are built up an axis at a time.
  Numbers from_slab(Element item, const std::vector<Element>& parts, int depth) {
    const Numbers bounds = parts.size() == 2 ? evaluate(parts[0], depth + 1) : Numbers();
    const std::size_t rank = bounds.size() / 3;
    const auto is_count = [](double value) {
      return index_below(value, std::size_t{1} << 48U).has_value();
    };
    if (rank == 0 || rank > 32 || bounds.size() % 3 != 0 || !std::ranges::all_of(bounds, is_count))
      fail(item, "a hyperslab needs a data item of starts, strides and counts, and one of values");
    const auto row = [&](std::size_t i) {
      return Extents(&bounds[rank * i], &bounds[rank * i] + rank);
    };
    const Slab slab{row(0), row(2), row(1)};
    if (upper(attribute(parts[1], {"Format"})).starts_with("HDF"))
      return from_hdf(node_of(parts[1]), slab);
    const Extents extents = counts(parts[1], {"Dimensions"});
    const Numbers all = evaluate(parts[1], depth + 1);
    std::vector<std::size_t> places{0};
    for (std::size_t k = 0; k < rank; ++k) {
      const auto last =
          static_cast<double>(slab.start[k]) +
          ((static_cast<double>(slab.count[k]) - 1) * static_cast<double>(slab.stride[k]));
      if (extents.size() != rank || all.empty() || last >= static_cast<double>(extents[k]))
        fail(item, "the hyperslab does not lie within its values");
      reading_.allowance.spend(places.size(), static_cast<double>(slab.count[k]), "its hyperslabs");
      for (const std::size_t outer : std::exchange(places, {}))
        for (std::size_t i = 0; i < slab.count[k]; ++i)
          places.push_back((outer * extents[k]) + slab.start[k] + (i * slab.stride[k]));
    }
    Numbers values(places.size());
    std::ranges::transform(places, values.begin(), [&](std::size_t place) {
      assert(place < all.size());
      return all[place];
    });
    return values;
  }

  Numbers interleaved(Element item, const std::vector<Element>& parts, int depth) {
    Numbers values;
    for (std::size_t k = 0; k < parts.size(); ++k) {
      const Numbers part = evaluate(parts[k], depth + 1);
      reading_.allowance.spend(part.size(), static_cast<double>(k == 0 ? parts.size() : 1),
                               "its functions");
      if (k == 0) values.resize(parts.size() * part.size());
      if (values.size() != parts.size() * part.size())
        fail(item, "JOIN is given data items of different sizes");
      for (std::size_t i = 0; i < part.size(); ++i) values[(parts.size() * i) + k] = part[i];
    }
    return values;
  }

  Numbers evaluate(Element item, int depth) {
    if (depth > deepest) fail(item, "its data items go round in a circle");
    if (!can_evaluate(item))
      fail(item,
           "of the data items that are worked out, only HyperSlab and JOIN($0, $1, ...) are read");
    const std::string kind = upper(attribute(item, {"ItemType", "Type"}));
    if (kind == "HYPERSLAB") return from_slab(item, children(item, "DataItem"), depth);
    if (kind == "FUNCTION") return interleaved(item, children(item, "DataItem"), depth);
    const Extents extents = counts(item, {"Dimensions"});
    double size = 1;
    for (const std::size_t extent : extents)
      size = std::min(size * static_cast<double>(extent), 1e18);
    const std::string format = upper(attribute(item, {"Format"}));
    Numbers values = format.starts_with("HDF") ? from_hdf(node_of(item), {})
                     : format == "BINARY"
                         ? from_binary(node_of(item), static_cast<std::size_t>(size))
                         : from_text(node_of(item));
    if (!extents.empty() && static_cast<double>(values.size()) != size)
      fail(item, message("the data item has ", values.size(), " values, but its Dimensions are ",
                         extents));
    return values;
  }

  Reading& reading_;
  std::deque<Source> sources_;
  std::map<Node, Source*> by_root_;
  std::map<std::filesystem::path, Source*> by_path_;
  Source& main_;
  std::filesystem::path hdf_path_;
  std::unique_ptr<Hdf5File> hdf_;
};

} // namespace

std::unique_ptr<XdmfDocument> open_xdmf(Reading& reading) {
  return std::make_unique<Document>(reading);
}

} // namespace faceplex::io
