package dev.edgegateway.haproxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.Bind;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In the table, ~ stands for a line break. */
class ConfigTextTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            bind *:80,:81 ssl # :82                          | 0.0.0.0:80 0.0.0.0:81
            bind "[::1]:80",':::81',ipv6@:82                 | [::1]:80 [::]:81 [::]:82
            bind tcp4@192.0.2.1:65534-70000                  | 192.0.2.1:65534 192.0.2.1:65535
            bind unix@/run/a:80,host.test:80,:9-1,:0,:80     | 0.0.0.0:80
            bind 192.0.2.1:80 transparent                    | ``
            bind 192.0.2.1:80 transparent # may come up late | 192.0.2.1:80
            bind :80 namespace blue                          | ``
            bind :80~disabled                                | ``
            .if defined(A)~bind :80~.endif~bind :81          | 0.0.0.0:81
            peers unused~bind :80                            | ``
            """)
    void bindsAreTheSocketsThatAHostMustShow(String lines, String binds) {
        assertThat(new ConfigText("frontend a\n" + lines.replace('~', '\n'))
                        .binds().stream().map(Bind::toString).collect(Collectors.joining(" ")))
                .isEqualTo(binds);
    }

    @Test
    void serversChecksAndGlobalSettingsAreReadHoweverTheyAreWritten() {
        ConfigText text = new ConfigText("""
                global
                \tchroot /first
                  chroot "/var/lib/haproxy" # the jail
                  # user nobody
                userlist people
                  user alice
                backend site
                  # server gone 192.0.2.9:80
                  http-check  connect port 31000
                  server "one" '[2001:db8::1]:80' check
                  server two ipv4@192.0.2.2:+1
                """);

        assertThat(text.globalSetting("chroot")).hasValue("/var/lib/haproxy");
        assertThat(text.globalSetting("user")).isEmpty();
        assertThat(text.sections().get(text.sections().size() - 1).checkPort()).hasValue(31_000);
        assertThat(text.servers()).map(ServerLine::address).containsExactly("2001:db8::1", "192.0.2.2");
    }

    @Test
    void ofAForeignConfigPastTheLimitOnlyTheFirstBindsAreListed() {
        ConfigText text = new ConfigText(IntStream.range(0, 200)
                .mapToObj("bind 192.0.2.%d:1-65535\n"::formatted)
                .collect(Collectors.joining("", "frontend wide\n", "")));

        assertThat(text.binds().size()).isEqualTo(65_535);
        assertThat(text.excess()).hasValueSatisfying(limit -> assertThat(limit).contains("100000 sockets"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"a\n", "a ", "\"", "\\", ":", ":1,", ",", "'\"", "global\n"})
    void eightMegabytesOfAnythingAreRead(String piece) {
        ConfigText text = new ConfigText("frontend a\nbind :80\nbind " + piece.repeat((8 << 20) / piece.length()));

        assertThat(text.binds().get(0)).hasToString("0.0.0.0:80");
        assertThat(text.sections().stream()
                        .flatMap(section -> section.lines().stream())
                        .mapToInt(line -> line.words().size())
                        .sum())
                .isLessThanOrEqualTo(ConfigText.MAX_WORDS + 1);
    }
}
