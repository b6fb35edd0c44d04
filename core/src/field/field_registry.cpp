#include <diphase/field_registry.hpp>

#include <algorithm>
#include <stdexcept>

namespace diphase {

Buffer& FieldRegistry::add(const std::string& name, Role role, Index size, int width) {
  if (std::ranges::find(fields_, name, &Field::name) != fields_.end()) {
    throw std::logic_error("the field '" + name + "' is registered twice");
  }
  fields_.push_back({name, role, Buffer(size, width)});
  return fields_.back().values;
}

void FieldRegistry::save_state() {
  for (const Field& field : fields_) {
    if (field.role == Role::state) {
      const auto saved = saved_.try_emplace(field.name, field.values.size(), field.values.width()).first;
      copy(field.values, saved->second);
    }
  }
}

void FieldRegistry::restore_state() {
  for (Field& field : fields_) {
    if (field.role == Role::state) {
      copy(saved_.at(field.name), field.values);
    }
  }
}

} // namespace diphase
