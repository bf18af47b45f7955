package dev.edgegateway.cli;

import dev.edgegateway.manifest.BadInput;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Result;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An allow_domains.txt as people save it, and the ways in which its entries will now mean something else. */
record DomainList(List<DomainPattern> entries, List<String> warnings) {
    /** A byte order mark stands inside a file that was joined from two, and DOS ends one with Ctrl-Z. */
    private static final Pattern BLANK = Pattern.compile("[\\h\\s\\x{FEFF}\\x{200B}\\x1A]+");

    private static final Pattern WITH_PORT = Pattern.compile("([^:]+):\\d{1,5}");

    static DomainList parse(String file, String text) throws BadInput {
        Set<DomainPattern> entries = new LinkedHashSet<>();
        List<String> warnings = new ArrayList<>();
        List<String> faults = new ArrayList<>();
        int number = 0;
        for (String line : text.lines().toList()) {
            number++;
            String place = file + ":" + number + ": ";
            String entry = BLANK.matcher(line.split("#", 2)[0]).replaceAll(" ").strip();
            if (entry.isEmpty()) {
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
        changesOfMeaning(entries).forEach(change -> warnings.add(file + ": " + change));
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
        List<DomainPattern> narrowed = entries.stream()
                .filter(entry -> entry.isExact() && !hasSubdomains(entry, entries))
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

    private static boolean hasSubdomains(DomainPattern exact, Set<DomainPattern> entries) {
        return DomainPattern.parse("." + exact).toOptional().orElse(exact).coveringPatterns().stream()
                .anyMatch(wider -> wider.isSuffix() && entries.contains(wider));
    }
}
