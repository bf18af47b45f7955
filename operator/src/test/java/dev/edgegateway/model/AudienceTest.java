package dev.edgegateway.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AudienceTest {
    private static final List<String> ITEMS = List.of(
            "lan",
            "0.0.0.0/0",
            "::/0",
            "10.0.0.0/8",
            "10.0.0.0/9",
            "10.128.0.0/9",
            "10.1.2.3",
            "203.0.113.0/25",
            "255.255.255.255",
            "2001:db8::/33",
            "fd00::/8",
            "ffff::/16");
    private static final List<IpAddress> CLIENTS = Stream.of(
                    "0.0.0.0",
                    "10.1.2.3",
                    "10.1.2.4",
                    "10.200.0.1",
                    "192.168.1.1",
                    "203.0.113.127",
                    "203.0.113.128",
                    "255.255.255.255",
                    "::",
                    "2001:db8::1",
                    "2001:db8:8000::",
                    "fd00::1",
                    "ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff")
            .map(IpAddress::new)
            .toList();

    private static Audience audience(String... items) {
        return Audience.parse(List.of(items), Cidr::parse);
    }

    @Test
    void unionsAndIntersectionsAdmitWhatTheirPartsDo() {
        Random random = new Random(1);
        Audience mixed = Audience.NOBODY;
        for (int step = 0; step < 2000; step++) {
            Audience other = audience(ITEMS.get(random.nextInt(12)), ITEMS.get(random.nextInt(12)));
            boolean union = random.nextBoolean();
            Audience next = union ? mixed.union(other) : mixed.intersection(other);
            AddressSet resolved = next.resolve(Lan.PRIVATE);
            for (IpAddress client : CLIENTS) {
                boolean one = mixed.resolve(Lan.PRIVATE).contains(client);
                boolean two = other.resolve(Lan.PRIVATE).contains(client);
                assertThat(resolved.contains(client)).isEqualTo(union ? one || two : one && two);
            }
            assertThat(AddressSet.of(resolved.ranges())).isEqualTo(resolved);
            assertThat(union ? next.covers(other) : other.covers(next)).isTrue();
            mixed = next;
        }
    }

    @Test
    void listsWithTheSameClientsAreOneAudience() {
        assertThat(audience("10.128.0.0/9", "10.0.0.0/9", "10.1.2.3")).isEqualTo(audience("10.0.0.0/8"));
        assertThat(audience("::/0", "lan", "0.0.0.0/0")).isEqualTo(audience()).isEqualTo(Audience.EVERYONE);
        assertThat(audience("0.0.0.0/0").resolve(Lan.PRIVATE).contains(new IpAddress("::1")))
                .isFalse();
        assertThat(audience("203.0.113.0/24", " LAN")).hasToString("the LAN, 203.0.113.0/24");
    }

    @Test
    void theDefaultLanHasTheHostsPrefixesButNotItsRouterOrAProxy() {
        var host = new Lan.Surroundings(AddressSet.parse("2001:db8:1::/64"), AddressSet.parse("192.168.1.1"));
        AddressSet lan = new Lan(null, AddressSet.parse("10.9.0.0/16")).at(host);

        assertThat(Stream.of("192.168.1.2", "2001:db8:1::5", "fd00::1", "127.0.0.1", "10.8.0.1")
                        .map(IpAddress::new))
                .allMatch(lan::contains);
        assertThat(Stream.of("192.168.1.1", "10.9.0.1", "100.64.0.1", "2001:db8:2::5")
                        .map(IpAddress::new))
                .noneMatch(lan::contains);
        assertThat(new Lan(AddressSet.parse("100.64.0.0/10"), AddressSet.NONE).at(host))
                .isEqualTo(AddressSet.parse("100.64.0.0/10"));
    }
}
