package dev.edgegateway.render;

import static java.util.stream.Collectors.toSet;

import dev.edgegateway.haproxy.ConfigLine;
import dev.edgegateway.haproxy.ConfigText;
import dev.edgegateway.haproxy.Section;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.Problem;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds a filter that a template drops. It renders the template again with marked values in the filters' place, and
 * looks where they end up. That catches a filter that was forgotten, not one that is used the wrong way round. All
 * lists are marked in one render, so that a gateway with a hundred of them costs no more than one with a few.
 */
final class SourceFilters {
    private static final Pattern MARK = Pattern.compile("2001:db8:ed6e:[0-9a-f]{1,4}::/64");

    private final ConfigText actual;
    private final Listeners listeners;
    private final Function<Map<String, Object>, Optional<String>> render;
    /** The headings of the sections that use all of a filter, by its field. */
    private final Map<String, Set<List<String>>> users = new HashMap<>();

    /** @param render renders with these values in place of those of the filters, by field */
    SourceFilters(ConfigText actual, Listeners listeners, Function<Map<String, Object>, Optional<String>> render) {
        this.actual = actual;
        this.listeners = listeners;
        this.render = render;
    }

    /** What is wrong with the template's use of the filters. */
    Optional<String> fault(List<Filter> filters) {
        List<Filter> lists = filters.stream()
                .filter(filter -> filter.value() instanceof List)
                .toList();
        if (!lists.isEmpty() && !traceLists(lists)) {
            return Optional.of("it ignores "
                    + (lists.size() > 1 ? "one of " : "")
                    + Problem.some(lists.stream().map(Filter::field).toList())
                    + ", or takes only some values: it fails when the list holds other ranges, such as IPv6 ones.");
        }
        filters.stream().filter(filter -> !lists.contains(filter)).forEach(this::traceSetting);
        return filters.stream()
                .flatMap(
                        filter -> ignoredIn(filter).stream()
                                .map(
                                        place -> "it ignores " + filter.field() + place + ", and so would "
                                                + filter.harm()
                                                + ". Use all of the matching value of the variable edge in a rule, or remove the field."))
                .findFirst();
    }

    /** Gives whether the template renders with the marks. */
    private boolean traceLists(List<Filter> lists) {
        Map<String, List<String>> marks = new HashMap<>();
        Map<String, String> fieldOfMark = new HashMap<>();
        for (Filter filter : lists) {
            List<String> own = new ArrayList<>();
            // At least two, so that a template which takes only the first is found out before the list grows.
            while (own.size() < Math.max(2, ((List<?>) filter.value()).size())) {
                String mark = "2001:db8:ed6e:%x::/64".formatted(fieldOfMark.size() + 1);
                fieldOfMark.put(mark, filter.field());
                own.add(mark);
            }
            marks.put(filter.field(), own);
        }
        Optional<String> marked = render.apply(Map.copyOf(marks));
        for (Section section : changed(marked)) {
            Set<String> found = MARK.matcher(section.rules().toString())
                    .results()
                    .map(mark -> mark.group())
                    .collect(toSet());
            found.stream()
                    .flatMap(mark -> Stream.ofNullable(fieldOfMark.get(mark)))
                    .distinct()
                    .filter(field -> found.containsAll(marks.getOrDefault(field, List.of())))
                    .forEach(field -> addUser(field, section));
        }
        return marked.isPresent();
    }

    /** A template may compute with a number or branch on a switch, so any change counts as a use. */
    private void traceSetting(Filter filter) {
        Object other = filter.value() instanceof Integer number ? (Object) (number * 2 + 1) : false;
        changed(render.apply(Map.of(filter.field(), other))).forEach(section -> addUser(filter.field(), section));
    }

    private void addUser(String field, Section section) {
        users.computeIfAbsent(field, key -> new HashSet<>())
                .add(section.heading().words());
    }

    private List<Section> changed(Optional<String> config) {
        Set<String> before = actual.sections().stream()
                .map(section -> section.rules().toString())
                .collect(toSet());
        return config.map(text -> new ConfigText(text).sections()).orElse(List.of()).stream()
                .filter(section -> !before.contains(section.rules().toString()))
                .toList();
    }

    /** The section that lacks the filter, or "" if all do. */
    private Optional<String> ignoredIn(Filter filter) {
        Set<List<String>> headings = users.get(filter.field());
        if (headings == null) {
            return Optional.of("");
        }
        Set<String> defaults = headings.stream()
                .filter(heading -> heading.get(0).equals("defaults"))
                .flatMap(List::stream)
                .collect(toSet());
        List<Bind> guarded = filter.listeners().stream()
                .flatMap(listener -> listeners.of(listener).stream())
                .toList();
        Set<Bind> ofOthers = new HashSet<>(listeners.all());
        guarded.forEach(ofOthers::remove);
        return guarded.stream()
                .map(Bind::port)
                .distinct()
                .flatMap(port -> actual.sections().stream()
                        .filter(section -> section.binds().stream()
                                .anyMatch(range ->
                                        range.has(port) && !ofOthers.contains(new Bind(range.address(), port)))))
                .map(Section::heading)
                .filter(heading -> !headings.contains(heading.words()) && !inherits(heading, defaults))
                .map(heading -> " in " + heading)
                .findFirst();
    }

    /** The rules of a defaults section hold in the proxies that use it. */
    private static boolean inherits(ConfigLine heading, Set<String> defaults) {
        return heading.words().contains("from") ? defaults.contains(heading.valueOf("from")) : !defaults.isEmpty();
    }
}
