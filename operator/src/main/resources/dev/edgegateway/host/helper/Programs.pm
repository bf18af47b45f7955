package Programs;
# Runs other programs, never through a shell.
use strict;
use warnings;

# A program that is missing or fails gives an empty text.
sub output_of {
    my @command = @_;
    my $pid = open(my $output, '-|') // die "fork: $!\n";
    if (!$pid) {
        open STDERR, '>', '/dev/null' and exec {$command[0]} @command;
        exit 127;
    }
    my $text = join '', readline $output;
    close $output;
    return $text;
}

# The commands take effect together or not at all.
sub nft {
    open my $input, '|-', qw(nft -f -) or die "nft: $!\n";
    print {$input} @_;
    return close($input) || die "nft refused the rules\n";
}

sub nft_list { return output_of(qw(nft --stateless), @_) }

1;
