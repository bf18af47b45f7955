package FirewallRule;
# One rule as nft prints it: its conditions, its verdict, and whether it has more that is not understood here.
# A packet is a hash with the fields nfproto, l4proto, iif, oif, saddr, daddr, dport, state, status and type.
use strict;
use warnings;

use List::Util qw(any);

my $VALUE = qr/\{[^}]*\}|"[^"]*"|[^\s{"]+/;
my $FIELD = qr/(?:meta )?[io]if(?:name)?|ip6? [sd]addr|(?:tcp|udp|th) dport|meta (?:l4|nf)proto|ip protocol|ip6 nexthdr|ct stat(?:e|us)|fib daddr type/;
my %SYNONYM = (protocol => 'l4proto', nexthdr => 'l4proto', iifname => 'iif', oifname => 'oif');
my %NAME = (6 => 'tcp', 17 => 'udp', ipv4 => 'ip', ipv6 => 'ip6');

sub items { return grep { $_ ne '' } map { s/^\s+|\s+\z//gr } split /,/, shift =~ tr/{}"//dr }

# Returns a function that says whether a packet's value is this item, or nothing for an item that cannot be read.
sub test_for {
    my ($field, $item) = @_;
    return if $item =~ /^@/;
    if ($field eq 'dport') {
        my ($first, $last) = $item =~ /^(\d+)(?:-(\d+))?\z/a or return;
        return sub { $first <= $_[0] && $_[0] <= ($last // $first) };
    }
    if ($field =~ /addr\z/) {
        my $range = eval {
            $item =~ /-/ ? join '', map { Address::packed($_) } split /-/, $item, 2
                : Ranges::range_of($item =~ m{/} ? $item : "$item/" . 8 * length Address::packed($item));
        } // return;
        my ($first, $last) = Ranges::ends($range);
        return sub { my $packed = Address::packed(shift); $first le $packed && $packed le $last };
    }
    my $name = $field =~ /proto\z/ ? $NAME{$item} // $item : $item;
    return $name =~ s/\*\z// ? sub { index($_[0], $name) == 0 } : sub { $_[0] eq $name };
}

sub add_condition {
    my ($rule, $words, $is_negated, $value) = @_;
    my ($layer, $word) = ($words =~ /^(\w+)/, $words =~ /(\w+)\z/);
    my $field = $SYNONYM{$word} // $word;
    add_condition($rule, $layer =~ /^ip/ ? 'nfproto' : 'l4proto', 0, $layer) if $layer =~ /^(?:ip6?|tcp|udp)\z/;
    my @items = items($value);
    my @tests = map { test_for($field, $_) } @items;
    return $rule->{is_vague} = 1 if @tests < @items;
    push @{$rule->{ports}}, @items if $field eq 'dport';
    return push @{$rule->{conditions}}, {field => $field, is_negated => !!$is_negated, tests => \@tests};
}

# Returns the rules that this line amounts to: none if it has no verdict, and several for a map of verdicts.
# $elements_of gives the elements of a named set or map. Sets of addresses can be huge, and are not read.
sub parse {
    my ($text, $elements_of) = @_;
    $text =~ s/\b(?:comment|log prefix) "[^"]*"|\bcounter(?: packets \d+ bytes \d+)?|\blog\b|\bxt match "?comment"?//g;
    $text =~ s/\b((?:dport|[io]ifname) (?:!= )?(v?map )?)@(\S+)/my ($head, $map, $set) = ($1, $2, $3); $head . ($elements_of->($map ? 'map' : 'set', $set) || '{}')/ge;
    if (my ($before, $entries) = $text =~ /^(.*) vmap (\{[^}]*\})/s) {
        return map { /^(.*) : (.*)\z/s ? parse("$before $1 $2", $elements_of) : () } items($entries);
    }
    $text =~ s/\b(accept|drop|reject|return|jump|goto|dnat(?= ip6? | to )|redirect|xt target)\b(.*)//s or return;
    my ($verdict, $rest) = ($1, $2);
    $verdict = lc(($rest =~ /(DNAT|REDIRECT|REJECT)/)[0] // return) if $verdict eq 'xt target';
    my $rule = {verdict => {reject => 'drop', redirect => 'dnat'}->{$verdict} // $verdict, conditions => []};
    ($rule->{chain}) = $rest =~ /(\S+)/ if $verdict eq 'jump' || $verdict eq 'goto';
    if (my ($key, $entries) = $rest =~ /($FIELD) map (\{[^}]*\})/) {
        add_condition($rule, $key, 0, join ',', map { s/ : .*//sr } items($entries));
    }
    return if $text =~ /(?:^|\s)icmp(?:v6)? /  && $text !~ /!= icmp/;
    while ($text =~ s/(?<!\. )\b($FIELD) (?:== )?(!= |! )?(?![.&])($VALUE)//) {
        add_condition($rule, $1, $2, $3);
    }
    $rule->{is_vague} = 1 if $text =~ /\S/;
    return $rule;
}

# Returns "yes", "maybe", or nothing.
sub match {
    my ($rule, $packet) = @_;
    my $is_vague = $rule->{is_vague};
    for my $condition (@{$rule->{conditions}}) {
        my $value = $packet->{$condition->{field}};
        $is_vague = 1, next if !defined $value;
        return if !(any { $_->($value) } @{$condition->{tests}}) == !$condition->{is_negated};
    }
    return $is_vague ? 'maybe' : 'yes';
}

# The ports at which the rule begins or ceases to match.
sub port_borders { return map { my @ends = split /-/; ($ends[0], $ends[-1] + 1) } @{shift->{ports} // []} }

1;
