package Files;
# The helper's own files. Those in $STATE outlive a reboot, and those in $RUN do not.
use strict;
use warnings;

use Fcntl qw(:flock O_CREAT O_WRONLY);
use IO::Handle;

my $STATE = '/var/lib/edgegateway-udp';
my $RUN = '/run/edgegateway-udp';

sub lasting { return "$STATE/" . shift }

sub volatile { return "$RUN/" . shift }

sub make_folders {
    mkdir or -d or die "$_: $!\n" for $STATE, $RUN;
    return;
}

# A file that is missing reads as empty.
sub slurp {
    open my $file, '<', shift or return '';
    local $/ = undef;
    return readline($file) // '';
}

# Writes the text beside the file, and returns a function that puts it in the file's place.
sub stage {
    my ($path, $text) = @_;
    return sub { } if -e $path && slurp($path) eq $text;
    open my $file, '>', "$path.new" or die "$path: $!\n";
    print {$file} $text and $file->flush and $file->sync and close $file or die "$path: $!\n";
    return sub {
        rename "$path.new", $path or die "$path: $!\n";
        open my $folder, '<', $path =~ s{/[^/]+\z}{}r or die "$path: $!\n";
        $folder->sync;
    };
}

sub store { return stage(@_)->() }

# Only root can open a lock, so no other user can hold one.
sub open_lock {
    my $path = volatile(shift);
    sysopen my $lock, $path, O_WRONLY | O_CREAT, oct 600 or die "$path: $!\n";
    return $lock;
}

# Runs the function while no other process works on the table or on these files.
sub locked {
    my ($work) = @_;
    my $lock = open_lock('lock');
    flock $lock, LOCK_EX or die "the lock: $!\n";
    return $work->();
}

# Returns a handle that holds the lock, or nothing if another process has it.
sub try_lock {
    my $lock = open_lock(shift);
    return flock($lock, LOCK_EX | LOCK_NB) ? $lock : ();
}

1;
