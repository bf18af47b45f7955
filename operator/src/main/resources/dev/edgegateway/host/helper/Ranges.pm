package Ranges;
# A set of addresses. For each family it has a sorted list of ranges that do not overlap, and a range is its first and its
# last address, packed into one string.
use strict;
use warnings;

sub range_of {
    my ($network, $prefix) = shift =~ m{^([^/]+)/(\d{1,3})\z}a or die "a range does not parse\n";
    my $packed = Address::packed($network);
    my $bits = 8 * length $packed;
    $prefix <= $bits or die "a range's prefix is too long\n";
    my $mask = pack "B$bits", '1' x $prefix;
    return ($packed & $mask) . ($packed | ~$mask);
}

sub ends {
    my ($range) = @_;
    my $half = length($range) / 2;
    return substr($range, 0, $half), substr $range, $half;
}

sub merge {
    my %set = (ip => [], ip6 => []);
    for my $range (sort @_) {
        my $list = $set{length $range == 8 ? 'ip' : 'ip6'};
        my ($first, $last) = ends($range);
        my ($open_first, $open_last) = @{$list} ? ends($list->[-1]) : ();
        if (!@{$list} || $first gt $open_last) {
            push @{$list}, $range;
        }
        elsif ($last gt $open_last) {
            $list->[-1] = $open_first . $last;
        }
    }
    return \%set;
}

sub has {
    my ($set, $address) = @_;
    my ($list, $packed) = ($set->{Address::family($address)}, Address::packed($address));
    my ($low, $high) = (0, $#{$list});
    while ($low <= $high) {
        my $middle = ($low + $high) >> 1;
        my ($first, $last) = ends($list->[$middle]);
        return 1 if $first le $packed && $packed le $last;
        ($low, $high) = $packed lt $first ? ($low, $middle - 1) : ($middle + 1, $high);
    }
    return 0;
}

# The ranges of one family, as nft takes them.
sub texts {
    my ($set, $family) = @_;
    return map { my ($first, $last) = ends($_); Address::text($first) . ($first eq $last ? '' : '-' . Address::text($last)) } @{$set->{$family}};
}

1;
