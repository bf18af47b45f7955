package Answers;
# Tells whether a server that fails its check still answers its UDP flows. A second table notes the servers that were lately
# sent a datagram, and those that sent one back. It exists only while there are such flows, since it sees every packet.
use strict;
use warnings;

my @TABLE = qw(inet edgegateway_answers);

sub start_listening {
    my $noted = 'inet_service; flags dynamic, timeout; timeout 4s; size 65535';
    my @sets = map { ("set ${_}_ip { type ipv4_addr . $noted; }\n", "set ${_}_ip6 { type ipv6_addr . $noted; }\n") } qw(asked answered);
    return Programs::nft("table @TABLE {\n", @sets,
        Rules::chain(questions => 'type filter hook postrouting priority 90;',
            map { "ct status dnat ct direction original update \@asked_$_ { $_ daddr . udp dport }" } Address::families()),
        Rules::chain(answers => 'type filter hook prerouting priority -150;',
            map { "ct status dnat ct direction reply update \@answered_$_ { $_ saddr . udp sport }" } Address::families()),
        "}\n");
}

sub stop_listening { return Programs::output_of(qw(nft delete table), @TABLE) }

# Returns a hash of the servers, as "ADDRESS . PORT", that were lately sent datagrams and have answered none.
sub mute_servers {
    my $listing = Programs::nft_list(qw(list table), @TABLE);
    start_listening() if $listing eq '';
    my ($asked, $answered) = map { +{map { $_ => 1 } map { /([\da-f.:]+ \. \d+)/g } $listing =~ /set ${_}_ip6? \{([^}]*)/g} } qw(asked answered);
    return {map { $_ => 1 } grep { !$answered->{$_} } keys %{$asked}};
}

1;
