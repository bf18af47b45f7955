package dev.edgegateway.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.regex.Pattern;

/** The blocks of code in the manual, so that tests run the very text that readers get. */
public final class Manual {
    private Manual() {}

    /** The blocks in one language, from the heading to the next one of the second level. The page is a path under docs. */
    public static List<String> blocks(String page, String heading, String language) {
        String[] parts = Folders.read(Folders.REPOSITORY.resolve("docs").resolve(page))
                .split("(?m)^#+ " + Pattern.quote(heading) + "$", -1);
        assertThat(parts).as("%s, split at the heading %s", page, heading).hasSize(2);
        return Pattern.compile("(?s)```" + language + "\n(.*?)```")
                .matcher(parts[1].split("(?m)^## ", -1)[0])
                .results()
                .map(match -> match.group(1))
                .toList();
    }
}
