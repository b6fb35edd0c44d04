#include <diphase/field_registry.hpp>

#include <algorithm>
#include <stdexcept>

namespace diphase {

Buffer& FieldRegistry::add(Field field) {
  if (std::ranges::find(fields_, field.name, &Field::name) != fields_.end()) {
    throw std::logic_error("the field '" + field.name + "' is registered twice");
  }
  return fields_.emplace_back(std::move(field)).values;
}

Buffer& FieldRegistry::add_state(const std::string& name, const Ownership& points, int width) {
  return add({name, &points, Buffer(points.size(), width)});
}

Buffer& FieldRegistry::add_diagnostic(const std::string& name, Index cells) {
  return add({name, nullptr, Buffer(cells, 1)});
}

void FieldRegistry::save_state() {
  for (const Field& field : fields_) {
    if (field.is_state()) {
      const auto saved = saved_.try_emplace(field.name, field.values.size(), field.values.width()).first;
      copy(field.values, saved->second);
    }
  }
}

void FieldRegistry::restore_state() {
  for (Field& field : fields_) {
    if (field.is_state()) {
      copy(saved_.at(field.name), field.values);
    }
  }
}

} // namespace diphase
