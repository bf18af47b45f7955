package dev.edgegateway;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Manual;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Links lead somewhere, and so does each mention of a page in a message, an example or a comment. */
class ManualTest {
    private static final Path DOCS = Folders.REPOSITORY.resolve("docs");
    private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)\\s]*)\\)");
    private static final Pattern MENTION = Pattern.compile("(?<![\\w/.])(docs/[\\w/-]+\\.md(?:#[\\w-]+)?)");
    private static final Pattern EXAMPLE = Pattern.compile("(?<![\\w/])(examples/[\\w/.-]*\\w)");
    private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.+)$");

    @Test
    void everyLinkLeadsToAFileAndAHeadingThatExist() throws IOException {
        List<String> broken = new ArrayList<>();
        for (Path page : pages()) {
            found(LINK, prose(page))
                    .filter(link -> link.isEmpty()
                            || !exists(page.getParent(), link.startsWith("#") ? page.getFileName() + link : link))
                    .forEach(link -> broken.add(page + ": " + link));
        }
        assertThat(broken).isEmpty();
    }

    @Test
    void everyPageAndExampleThatAFileNamesExists() throws IOException {
        List<String> named = new ArrayList<>();
        for (Path file : filesUnder("README.md", "docs", "operator/src", "helm", "hack", "examples", "crds")) {
            String text = Folders.read(file);
            Stream.concat(found(MENTION, text), found(EXAMPLE, text)).forEach(named::add);
        }
        assertThat(named)
                .isNotEmpty()
                .filteredOn(target -> !exists(Folders.REPOSITORY, target))
                .isEmpty();
    }

    @Test
    void theIndexListsEveryPage() throws IOException {
        Path index = DOCS.resolve("README.md");
        assertThat(found(LINK, prose(index)).map(DOCS::resolve))
                .containsAll(filesUnder("docs").stream()
                        .filter(page -> !page.equals(index))
                        .toList());
    }

    /** RealClusterIT runs the tutorial, and so these too. */
    @Test
    void theReadmesTwoCommandsAreTheTutorials() {
        assertThat(Manual.blocks("../README.md", "edgegateway", "sh").get(0))
                .isEqualTo(Manual.blocks("tutorial.md", "3. Install the operator, and give it the host", "sh")
                        .get(0));
    }

    private static boolean exists(Path folder, String target) {
        String[] parts = target.split("#", 2);
        Path file = folder.resolve(parts[0]);
        return Files.exists(file)
                && (parts.length == 1
                        || found(HEADING, prose(file)).map(ManualTest::anchor).anyMatch(parts[1]::equals));
    }

    /** As GitHub makes it. */
    private static String anchor(String heading) {
        return heading.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").replace(' ', '-');
    }

    private static String prose(Path page) {
        return Folders.read(page).replaceAll("(?ms)^```.*?^```$", "");
    }

    private static Stream<String> found(Pattern pattern, String text) {
        return pattern.matcher(text).results().map(match -> match.group(1));
    }

    private static List<Path> pages() throws IOException {
        return filesUnder("README.md", "docs");
    }

    private static List<Path> filesUnder(String... names) throws IOException {
        List<Path> files = new ArrayList<>();
        for (String name : names) {
            try (Stream<Path> paths = Files.walk(Folders.REPOSITORY.resolve(name))) {
                paths.filter(Files::isRegularFile).forEach(files::add);
            }
        }
        return files;
    }
}
