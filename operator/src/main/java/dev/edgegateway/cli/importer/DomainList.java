package dev.edgegateway.cli.importer;

import static java.util.stream.Collectors.toSet;

import dev.edgegateway.manifest.InputLimits;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Result;
import dev.edgegateway.plan.Planner;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An allow_domains.txt as people save it, and the ways in which its entries will now mean something else. */
record DomainList(List<DomainPattern> entries, List<String> warnings) {
    /** A byte order mark stands inside a file that was joined from two, and DOS ends one with Ctrl-Z. */
    private static final Pattern BLANK = Pattern.compile("[\\h\\s\\x{FEFF}\\x{200B}\\x1A]+");

    private static final int MAX_LINES = 4 * InputLimits.MAX_NAMES;
    private static final Pattern WITH_PORT = Pattern.compile("([^:]+):\\d{1,5}");

    static DomainList parse(String file, String text) throws BadInput {
        Set<DomainPattern> entries = new LinkedHashSet<>();
        List<String> warnings = new ArrayList<>();
        List<String> faults = new ArrayList<>();
        int number = 0;
        int names = 0;
        for (Iterator<String> lines = text.lines().iterator();
                lines.hasNext() && faults.size() < BadInput.MAX_FAULTS; ) {
            String line = lines.next();
            if (++number > MAX_LINES) {
                throw new BadInput(file + ": the input passes the limit of " + MAX_LINES + " lines");
            }
            String place = file + ":" + number + ": ";
            String entry = BLANK.matcher(line.split("#", 2)[0]).replaceAll(" ").strip();
            if (entry.isEmpty()) {
                continue;
            }
            if (++names > InputLimits.MAX_NAMES) {
                throw new BadInput(place + "the input passes the limit of " + InputLimits.MAX_NAMES + " names");
            }
            if (entry.length() > InputLimits.LONGEST_NAME) {
                faults.add(place + Problem.quote(entry)
                        + " is longer than the limit of 253 characters. Give one name on each line.");
                continue;
            }
            Matcher port = WITH_PORT.matcher(entry);
            Result<DomainPattern> parsed = DomainPattern.parse(port.matches() ? port.group(1) : entry);
            if (parsed instanceof Result.Ok<DomainPattern> pattern) {
                entries.add(pattern.value());
                if (port.matches()) {
                    warnings.add(place + "dropped the port of " + Problem.quote(entry) + ", as the edge ignores ports");
                }
            } else {
                faults.add(place + faultOf(entry, parsed.failure().orElseThrow()));
            }
        }
        if (!faults.isEmpty()) {
            throw new BadInput(faults);
        }
        // These come first, as only so many warnings are shown.
        warnings.addAll(
                0,
                changesOfMeaning(entries).stream()
                        .map(change -> file + ": " + change)
                        .toList());
        return new DomainList(List.copyOf(entries), warnings);
    }

    private static String faultOf(String entry, Problem problem) {
        String quoted = Problem.quote(entry);
        if (entry.contains("\uFFFD")) {
            return quoted + " is not valid UTF-8. Save the file as UTF-8.";
        }
        if (entry.contains("://")) {
            return quoted + " is a URL. Give its host name alone.";
        }
        return entry.contains(" ") || entry.contains(",")
                ? quoted + " is not one name. Give one on each line, and start a comment with #."
                : problem.message();
    }

    private static List<String> changesOfMeaning(Set<DomainPattern> entries) {
        List<String> changes = new ArrayList<>();
        if (entries.size() > Planner.MAX_NAMES) {
            changes.add("it has " + entries.size() + " entries, and a gateway holds " + Planner.MAX_NAMES + ".");
        }
        Set<String> suffixes = entries.stream()
                .filter(DomainPattern::isSuffix)
                .map(DomainPattern::text)
                .collect(toSet());
        List<DomainPattern> narrowed = entries.stream()
                .filter(entry -> entry.isExact() && !hasSubdomains(entry, suffixes))
                .toList();
        if (!narrowed.isEmpty()) {
            changes.add("an exact entry no longer admits its subdomains: " + Problem.some(narrowed)
                    + ". To keep them, add an entry such as ." + narrowed.get(0) + ".");
        }
        List<DomainPattern> stars = entries.stream()
                .filter(entry -> !entry.isExact() && !entry.isSuffix())
                .toList();
        if (!stars.isEmpty()) {
            changes.add("HAProxy matched nothing with *, but such an entry now admits one label in its place: "
                    + Problem.some(stars) + ".");
        }
        if (entries.isEmpty()) {
            changes.add("it has no entries, so the manifest admits nothing.");
        }
        return changes;
    }

    private static boolean hasSubdomains(DomainPattern exact, Set<String> suffixes) {
        String name = "." + exact;
        int dot = name.length();
        for (int labels = 0; labels < DomainPattern.MAX_SUFFIX_LABELS && dot > 0; labels++) {
            dot = name.lastIndexOf('.', dot - 1);
            if (suffixes.contains(name.substring(dot))) {
                return true;
            }
        }
        return false;
    }
}
