package dev.edgegateway.cli.diff;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.Audience;
import dev.edgegateway.plan.WebLimits;
import dev.edgegateway.render.NameFiles;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NameChangesTest {
    /** Each side is the lines of a map, with commas between them. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                           | a.t https                         | + a.t BECOMES PUBLIC
            ''                           | a.t https/workers/~lan/workers    | + a.t (open to the LAN)
            a.t https/workers/~lan/      | a.t https                         | ~ a.t (open to everyone; was open to the LAN) BECOMES PUBLIC
            a.t https                    | a.t https/workers/~lan/           | ~ a.t (open to the LAN; was open to everyone)
            a.t https                    | a.t plain/controller_n_s//        | ~ a.t (open to everyone, with plain HTTP, at controller/n/s; was open to everyone)
            *.t https, a.t refuse        | *.t https                         | ~ a.t (open to everyone; was refused) BECOMES PUBLIC
            *.t https, a.t https/workers/~lan/ | *.t https                   | - a.t (*.t still admits it) BECOMES PUBLIC
            *.t https                    | *.t https, a.t refuse             | - a.t
            *.t https                    | *.t https, a.t https              | + a.t (open to everyone)
            a.t https                    | a.t refuse                        | - a.t
            ''                           | a.t refuse                        | ''
            """)
    void saysWhatClientsWouldSee(String before, String after, String line) {
        List<String> lines = NameChanges.between(rules(before, WebLimits.NONE), rules(after, WebLimits.NONE));

        assertThat(lines.stream().skip(1).map(String::strip)).isEqualTo(line.isEmpty() ? List.of() : List.of(line));
        assertThat(String.join("", lines).contains("1 becomes public.")).isEqualTo(line.endsWith("PUBLIC"));
    }

    @Test
    void aNameAlsoBecomesPublicWhenTheGatewayLosesItsList() {
        String map = "a.t https, b.t https/workers/~lan/";

        assertThat(NameChanges.between(rules(map, new WebLimits(Audience.LAN, Map.of())), rules(map, WebLimits.NONE)))
                .containsExactly(
                        "Names: 0 gained, 0 lost, 1 changed. 1 becomes public.",
                        "  ~ a.t (open to everyone; was open to the LAN) BECOMES PUBLIC");
    }

    private static NameChanges.Rules rules(String map, WebLimits limits) {
        return new NameChanges.Rules(NameFiles.parse(map.replace(", ", "\n")), limits, false);
    }
}
