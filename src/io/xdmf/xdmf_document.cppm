/// The XML of an XDMF file, with its includes and references followed, and its data items.
export module faceplex.io.xdmf_document;

import faceplex.std;
import faceplex;
import faceplex.io.reading;
import faceplex.io.vtk_numbers;

extern "C++" {
export namespace faceplex::io {

/// Errors name the file and the line of the element.
class XdmfDocument {
public:
  /// An element of this file or of one that it includes, which lives as long as the document.
  using Element = void*;

  XdmfDocument() = default;
  XdmfDocument(const XdmfDocument&) = delete;
  XdmfDocument& operator=(const XdmfDocument&) = delete;
  virtual ~XdmfDocument() = default;

  virtual Element root() = 0;
  virtual std::vector<Element> children(Element parent, std::string_view name) = 0;
  /// The first of them, or null. Includes are followed only if none is there without.
  virtual Element child(Element parent, std::string_view name) = 0;
  /// The value of the first of the names that the element has, in any case; or else empty.
  [[nodiscard]] virtual std::string
  attribute(Element element, std::initializer_list<std::string_view> names) const = 0;
  /// The whole numbers in an attribute.
  [[nodiscard]] virtual std::vector<std::size_t>
  counts(Element element, std::initializer_list<std::string_view> names) const = 0;

  /// Whether `numbers` can work out a data item.
  virtual bool can_evaluate(Element item) = 0;
  virtual Numbers numbers(Element item) = 0;

  /// As in "mesh.xdmf: line 4".
  [[nodiscard]] virtual std::string place_of(Element element) const = 0;
};

std::unique_ptr<XdmfDocument> open_xdmf(Reading& reading);

} // namespace faceplex::io
}
