"""The methods of `KronGraph`, a file a family. They check arguments and call `truth`."""
