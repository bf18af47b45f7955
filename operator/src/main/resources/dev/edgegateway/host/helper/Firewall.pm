package Firewall;
# What the host's other rules, those of nftables and of iptables, would do with a packet. It only reads them.
# A firewall is a list of tables. Each has a family, a name, and chains with their hook, policy and rules.
use strict;
use warnings;

use List::Util qw(uniq);

sub chain_head {
    my ($text) = @_;
    my ($type, $hook) = $text =~ /\btype (\w+) hook (\w+)/ or return;
    return hook => "$type $hook", drops => scalar $text =~ /\bpolicy drop\b/;
}

sub nftables_table {
    my ($family, $name) = @_;
    my $table = {family => $family, name => $name, chains => {}};
    my $text = Programs::nft_list(qw(--terse list table), $family, $name);
    $table->{command} = ($family eq 'ip' ? 'iptables' : 'ip6tables') if $name eq 'filter' && $family ne 'inet' && $text =~ /^\tchain FORWARD /m;
    my %sets;
    my $elements_of = sub {
        my ($kind, $set) = @_;
        return $sets{$set} //= join '', Programs::nft_list('list', $kind, $family, $name, $set) =~ /elements = (\{[^}]*\})/;
    };
    while ($text =~ /^\tchain (\S+) \{\n(.*?)^\t\}/msg) {
        my ($chain, $body) = ($1, $2);
        $table->{chains}{$chain} = {chain_head($body), rules => [map { FirewallRule::parse($_, $elements_of) } grep { !/^\s*type \w+ hook/ } split /\n/, $body]};
    }
    return $table;
}

# The rules of iptables-legacy, which Proxmox uses, are not in nftables. A program of iptables translates them.
sub legacy_tables {
    my ($family) = @_;
    my $program = "${family}tables";
    return if Files::slurp("/proc/net/${family}_tables_names") eq '';
    my %tables;
    for (split /\n/, Programs::output_of(qw(sh -c), '"$0-legacy-save" | "$0-restore-translate" -f /dev/stdin', $program)) {
        # A rule that has no translation is a comment. All that is known of it is its target.
        s/^# -t (\S+) -A (\S+) .*-[jg] (\S+).*/"add rule $family $1 $2 unknown " . ($3 eq 'ACCEPT' ? 'accept' : "jump $3")/e;
        my ($kind, $name, $chain, $rest) = /^add (chain|rule) \S+ (\S+) (\S+) ?(.*)/ or next;
        my $table = $tables{$name} //= {family => $family, name => $name, command => "$program-legacy", chains => {}};
        $table->{chains}{$chain} = {chain_head($rest), rules => []} if $kind eq 'chain';
        push @{$table->{chains}{$chain}{rules}}, FirewallRule::parse($rest, sub { '' }) if $kind eq 'rule';
    }
    return @tables{sort keys %tables};
}

sub read_all {
    my @names = grep { $_ ne 'inet edgegateway' } Programs::nft_list(qw(list tables)) =~ /^table ((?:ip|ip6|inet) \w[-\w.\/]*)$/mg;
    return [(map { nftables_table(split / /) } @names), map { legacy_tables($_) } Address::families()];
}

# Returns "accept", "drop" or "dnat", or nothing if the packet comes back from this chain. A rule that may or may not match
# counts only where it lets the packet pass, so that what cannot be read raises no false alarm.
sub walk {
    my ($table, $name, $packet) = @_;
    for my $rule (@{($table->{chains}{$name} // {})->{rules} // []}) {
        my $match = FirewallRule::match($rule, $packet) or next;
        my $verdict = $rule->{chain} ? walk($table, $rule->{chain}, $packet) // '' : $rule->{verdict};
        next if $match eq 'maybe' && $verdict ne 'accept';
        return if $verdict eq 'return' || !$verdict && $rule->{verdict} eq 'goto';
        return $verdict if $verdict;
    }
    return;
}

# Returns the table and the name of each chain that a packet of this family enters at this hook.
sub entries {
    my ($firewall, $family, $hook) = @_;
    my @entries;
    for my $table (grep { $_->{family} eq $family || $_->{family} eq 'inet' } @{$firewall}) {
        push @entries, map { [$table, $_] } grep { ($table->{chains}{$_}{hook} // '') eq $hook } sort keys %{$table->{chains}};
    }
    return @entries;
}

# Returns the command that lets forwarded flows through the first chain that drops one of these packets, if one does.
sub remedy {
    my ($firewall, $family, @packets) = @_;
    for my $entry (entries($firewall, $family, 'filter forward')) {
        my ($table, $chain) = @{$entry};
        next if !grep { (walk($table, $chain, $_) // ($table->{chains}{$chain}{drops} ? 'drop' : '')) eq 'drop' } @packets;
        return "nft insert rule $table->{family} $table->{name} $chain ct status dnat accept" if !$table->{command};
        return "$table->{command} -I " . ($table->{chains}{'DOCKER-USER'} ? 'DOCKER-USER' : $chain) . ' -m conntrack --ctstate DNAT -j ACCEPT';
    }
    return;
}

# Returns the ranges of ports for which this packet would be forwarded by DNAT. All ports between two that some rule
# names fare alike, so one of them is tried.
sub forwarded_ports {
    my ($firewall, $packet) = @_;
    my @entries = entries($firewall, $packet->{nfproto}, 'nat prerouting');
    my @rules = map { @{$_->{rules} // []} } map { values %{$_->{chains}} } uniq map { $_->[0] } @entries;
    my @starts = sort { $a <=> $b } grep { $_ > 0 } uniq 1, 65_536, map { FirewallRule::port_borders($_) } @rules;
    my @ranges;
    for my $index (0 .. $#starts - 1) {
        my ($first, $last) = ($starts[$index], $starts[$index + 1] - 1);
        next if !grep { (walk(@{$_}, {%{$packet}, dport => $first}) // '') eq 'dnat' } @entries;
        push @ranges, $first == $last ? $first : "$first-$last";
    }
    return @ranges;
}

1;
