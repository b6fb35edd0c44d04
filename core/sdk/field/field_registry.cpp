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
      Buffer& saved = saved_[field.name];
      if (saved.size() != field.values.size() || saved.width() != field.values.width()) {
        saved = Buffer(field.values.size(), field.values.width());
      }
      copy(field.values, saved);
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
