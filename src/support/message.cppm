/// Building the text of error messages.
module;
#include "../shared/message.hpp"

module faceplex:message;

namespace faceplex::detail {

using shared::message;

} // namespace faceplex::detail
