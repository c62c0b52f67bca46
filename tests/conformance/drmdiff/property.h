/* KMS properties: finding them by name, reading them, and describing their values. */
#ifndef TESTS_CONFORMANCE_DRMDIFF_PROPERTY_H
#define TESTS_CONFORMANCE_DRMDIFF_PROPERTY_H

#include <drm.h>
#include <stdint.h>

enum {
	MAX_OBJECT_PROPERTIES = 32,
};

/* The properties of one KMS object, with their values. */
struct property_list {
	uint32_t count;
	uint32_t ids[MAX_OBJECT_PROPERTIES];
	uint64_t values[MAX_OBJECT_PROPERTIES];
};

/* Reads the property ids of the CRTC, the planes and the connectors, for property_id() to use. */
void discover_properties(void);

/* Reads an object's current properties. The list is empty if the ioctl fails. */
struct property_list list_properties(uint32_t object);

/* Returns the index of the named property in `list`, or -1. */
int find_property(const struct property_list *list, const char *name);

/* Returns the value of the named property in `list`, or 0 if the list has no such property. */
uint64_t listed_value(const struct property_list *list, const char *name);

/*
 * Reads the current value of an object's property, or returns 0 if the object lacks the property.
 */
uint64_t get_property(uint32_t object, const char *name);

/*
 * Returns the id of an object's property. If the object lacks the property, returns the id of
 * another object's property of that name, or BAD_ID if no object has one.
 */
uint32_t property_id(uint32_t object, const char *name);

/* Returns a property's name and flags. An unknown id has the name "bad" and no flags. */
const struct drm_mode_get_property *property_info(uint32_t id);

/* Describes a property's value without the object ids, fds and addresses that vary between runs. */
const char *value_text(uint32_t id, uint64_t value);

#endif
