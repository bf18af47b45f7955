package dev.edgegateway.render;

import java.util.List;

/**
 * A field of the spec that is set, and that decides who gets in or who is believed. No template may ignore it.
 *
 * @param value what templates get for it: a list of source patterns, a number or true
 * @param listeners those in which it must be used. That of a route has none: it guards names, wherever the template
 *     tells them apart.
 * @param harm what would follow if it were ignored
 */
record Filter(String field, Object value, List<String> listeners, String harm) {}
