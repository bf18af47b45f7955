package dev.edgegateway.template;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.template.Samples.Golden;
import dev.edgegateway.template.value.JsonEncoding;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compares with the real Terraform. {@code -Dtemplate.count} and {@code -Dtemplate.seed} give a longer or another run. */
class TerraformAgreementIT {
    private static final int COUNT = Integer.getInteger("template.count", 3000);
    private static final long SEED = Long.getLong("template.seed", 1);
    private static final int BATCH = 3000;

    /** The differences that the manual lists. In each we refuse the template, and never give another output. */
    private static final List<String> STATED_REFUSALS = List.of("limit", "not supported");

    @TempDir
    Path folder;

    @Test
    void goldenCasesAreWhatTerraformGives() throws Exception {
        List<Golden> cases = Stream.concat(Samples.outputs().stream(), Samples.errors().stream())
                .toList();

        List<Optional<String>> answers =
                Terraform.render(cases.stream().map(Golden::template).toList(), folder);

        for (int i = 0; i < cases.size(); i++) {
            assertThat(answers.get(i))
                    .as(cases.get(i).name())
                    .isEqualTo(Optional.ofNullable(cases.get(i).output()));
        }
    }

    @Test
    void generatedTemplatesRenderOrFailAsInTerraform() throws Exception {
        TemplateGenerator generator = new TemplateGenerator(SEED);
        Map<Verdict, Integer> tally = new TreeMap<>();
        List<String> differences = new ArrayList<>();
        for (int done = 0; done < COUNT; done += BATCH) {
            List<String> templates = IntStream.range(done, Math.min(COUNT, done + BATCH))
                    .mapToObj(i -> i % 5 == 0 ? generator.damage(generator.template()) : generator.template())
                    .toList();
            List<Optional<String>> answers =
                    Terraform.render(templates, Files.createDirectory(folder.resolve("from" + done)));
            for (int i = 0; i < templates.size(); i++) {
                tally.merge(compare(templates.get(i), answers.get(i), differences), 1, Integer::sum);
            }
        }
        System.out.println(COUNT + " templates from seed " + SEED + ": " + tally);

        differences.sort(Comparator.comparing(String::length));
        assertThat(differences.stream().limit(25))
                .as("the shortest differences with seed " + SEED)
                .isEmpty();
        assertThat(tally.get(Verdict.SAME_OUTPUT))
                .as("templates with an output")
                .isGreaterThan(COUNT * 2 / 5);
        assertThat(tally.getOrDefault(Verdict.STATED_REFUSAL, 0)).isLessThanOrEqualTo(COUNT / 100);
    }

    private enum Verdict {
        SAME_OUTPUT,
        BOTH_REFUSE,
        STATED_REFUSAL,
        DIFFERENT
    }

    private static Verdict compare(String template, Optional<String> theirs, List<String> differences) {
        String ours;
        try {
            String output = Template.parse(template).render(Samples.VARIABLES);
            if (theirs.equals(Optional.of(output))) {
                return Verdict.SAME_OUTPUT;
            }
            ours = JsonEncoding.quote(output);
        } catch (TemplateException e) {
            if (theirs.isEmpty()) {
                return Verdict.BOTH_REFUSE;
            } else if (STATED_REFUSALS.stream().anyMatch(e.reason()::contains)) {
                return Verdict.STATED_REFUSAL;
            }
            ours = e.getMessage();
        }
        differences.add("\n" + template.replace("\n", "↵").replace("\r", "␍") + "\n   Terraform: "
                + theirs.map(JsonEncoding::quote).orElse("an error") + "\n   ours:      " + ours);
        return Verdict.DIFFERENT;
    }
}
