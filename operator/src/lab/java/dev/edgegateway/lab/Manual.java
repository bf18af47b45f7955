package dev.edgegateway.lab;

import java.util.List;
import java.util.regex.Pattern;

/** The blocks of code in the manual, so that tests run the very text that readers get. */
public final class Manual {
    private Manual() {}

    /** The blocks in one language, from the heading to the next one of the second level. The page is a path under docs. */
    public static List<String> blocks(String page, String heading, String language) {
        String[] parts = Folders.read(Folders.REPOSITORY.resolve("docs").resolve(page))
                .split("(?m)^#+ " + Pattern.quote(heading) + "$", -1);
        if (parts.length != 2) {
            throw new AssertionError(page + " has the heading " + heading + " " + (parts.length - 1) + " times");
        }
        return Pattern.compile("(?s)```" + language + "\n(.*?)```")
                .matcher(parts[1].split("(?m)^## ", -1)[0])
                .results()
                .map(match -> match.group(1))
                .toList();
    }
}
