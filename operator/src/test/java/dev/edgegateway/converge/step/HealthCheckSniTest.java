package dev.edgegateway.converge.step;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.converge.MapChanges;
import dev.edgegateway.converge.observed.HaproxyProcess;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Server;
import dev.edgegateway.render.NameFiles;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HealthCheckSniTest {
    private static final IpAddress ONE = new IpAddress("10.0.0.1");
    private static final IpAddress TWO = new IpAddress("10.0.0.2");
    private static final ConfigFile CONFIG = new ConfigFile(
            "str(~check:workers)",
            "",
            List.of(),
            List.of(),
            List.of(new Pool(
                    Pool.WORKERS,
                    List.of(new Server("one", ONE), new Server("two", TWO)),
                    List.of(new Port(80), new Port(443)))),
            List.of(),
            List.of());
    private static final Names NAMES =
            NameFiles.parse("a.test https\n*.b.test https\nc.test route:nas\nd.test refuse\ne.test acme\n");

    @ParameterizedTest
    @CsvSource({
        "L6RSP, L6RSP, true",
        "L4CON, SOCKERR, true",
        "L4CON, L7RSP TCPCHK got an empty response at step 4, true",
        "L6RSP, '', false",
        "L4CON, L6TOUT, false",
        "L7RSP, L7RSP, false"
    })
    void aNameIsSentOnlyOnceNoServerAnswersWithout(String first, String second, boolean named) {
        assertThat(next(NAMES, NAMES, first, second, 0).checkNames()).hasSize(named ? 1 : 0);
    }

    @Test
    void everyNameOfTheServersIsTriedInTurnAndTheOneThatPassesStays() {
        assertThat(IntStream.range(0, 4).mapToObj(turn -> nameIn(next(NAMES, NAMES, "L6RSP", "L6RSP", 15 * turn))))
                .containsExactly("edgegateway-check.b.test", "a.test", "edgegateway-check.b.test", "a.test");

        Names served = NameFiles.parse(NameFiles.map(next(NAMES, NAMES, "L6RSP", "L6RSP", 15)));
        assertThat(nameIn(next(NAMES, served, "", "L6RSP", 30))).isEqualTo("a.test");
        assertThat(nameIn(next(NAMES, served, "L4CON", "L4CON", 30))).isEqualTo("a.test");
    }

    @Test
    void aNameThatLeavesIsReplacedOnceThatChangeHasGoneOut() {
        Names without = NameFiles.parse("z.test https\n");
        Names first = next(without, next(NAMES, NAMES, "L6RSP", "L6RSP", 15), "", "", 15);

        assertThat(nameIn(first)).isEqualTo("a.test");
        assertThat(MapChanges.between(first, next(without, first, "", "", 15)).steps())
                .hasValue("set ~check:workers z.test\n");
    }

    private static String nameIn(Names names) {
        return String.valueOf(names.checkNames().get("workers"));
    }

    /** The result of a server that passes is empty. */
    private static Names next(Names planned, Names served, String first, String second, int seconds) {
        return HealthCheckSni.into(
                planned,
                CONFIG,
                served,
                List.of(
                        new HaproxyProcess.Check(ONE, 80, true, false, ""),
                        new HaproxyProcess.Check(ONE, 443, first.isEmpty(), false, first),
                        new HaproxyProcess.Check(TWO, 443, second.isEmpty(), false, second)),
                Instant.ofEpochSecond(seconds));
    }
}
